import { isCollection, isMap, isScalar, visit, type Node } from 'yaml';
import type { Place, YamlFile } from '../../../src/base/index.ts';
import type { Keys } from '../../compare/index.ts';
import type { InlineFile } from '../suite.ts';

/** A line of the written file. The character in `column` came from `column + shift` on the suite's `line`. */
interface Line {
  readonly text: string;
  readonly line: number;
  readonly shift: number;
}

/** The file that a suite holds at `keys`: text as it is, anything else as the YAML that was written. */
export function inlineFile(file: YamlFile, keys: Keys): InlineFile {
  if (!isCollection(file.nodeAt(keys))) return textFile(file, keys);
  const lines = collectionLines(file, keys, 0);
  return {
    text: lines.map(({ text }) => `${text}\n`).join(''),
    placeAt(line, column) {
      const origin = lines[Math.min(line, lines.length) - 1];
      if (!origin) return file.placeOf(keys);
      return { path: file.path, line: origin.line, column: Math.max(1, column + origin.shift) };
    },
  };
}

function textFile(file: YamlFile, keys: Keys): InlineFile {
  const source = file.textAt(keys);
  const lineStarts = [0, ...Array.from(source.text.matchAll(/\n/g), (match) => match.index + 1)];
  return {
    text: source.text,
    placeAt(line, column): Place {
      const offset = (lineStarts[line - 1] ?? source.text.length) + column - 1;
      return source.placeAt(Math.max(0, Math.min(offset, source.text.length - 1)));
    },
  };
}

/** Copies a collection's source, to keep every spelling. Only the nodes above an alias are written anew. */
function collectionLines(file: YamlFile, keys: Keys, indent: number): Line[] {
  const node = file.nodeAt(keys);
  if (!node) return [];
  if (isCollection(node) && !node.flow && !hasAlias(node)) {
    const start = file.placeAt(node.range[0]);
    const margin = (start.column ?? 1) - 1;
    const [first = '', ...rest] = sourceLines(file, node.range);
    return moved([' '.repeat(margin) + first, ...rest], start.line, indent - margin);
  }
  if (!hasAlias(node)) return valueLines(file, keys, ' '.repeat(indent), indent + 2);

  return file.keysAt(keys).flatMap((key) => {
    const child = file.nodeAt([...keys, key]);
    const lead =
      ' '.repeat(indent) + (isMap(node) ? `${/^[a-z_]\w*$/i.test(key) ? key : JSON.stringify(key)}:` : '-');
    const { line, column = 1 } = file.placeOf([...keys, key]);
    const opening = { text: lead, line, shift: column - 1 - indent };
    if (!child) return [opening];
    const nested = isCollection(child) && (!child.flow || hasAlias(child));
    if (nested) return [opening, ...collectionLines(file, [...keys, key], indent + 2)];
    return valueLines(file, [...keys, key], `${lead} `, indent + 2);
  });
}

/** A scalar or a flow collection after `lead`, with its further lines at `indent`. */
function valueLines(file: YamlFile, keys: Keys, lead: string, indent: number): Line[] {
  const node = file.nodeAt(keys);
  if (!node) return [];
  const { line, column = 1 } = file.placeAt(node.range[0]);
  const [first = '', ...rest] = sourceLines(file, node.range);
  const shift = column - 1 - lead.length;
  // A tag stands outside the range, and `|2` counts from a parent that has moved.
  if (isScalar(node) && typeof node.value === 'string' && (node.tag || /^[|>][+-]?\d/.test(first))) {
    return [{ text: lead + JSON.stringify(node.value), line, shift }];
  }
  const margins = rest.map((text) => text.search(/[^ ]/)).filter((margin) => margin >= 0);
  const margin = margins.reduce((least, each) => Math.min(least, each), margins[0] ?? 0);
  return [{ text: lead + first, line, shift }, ...moved(rest, line + 1, indent - margin)];
}

function sourceLines(file: YamlFile, [start, end]: readonly number[]): string[] {
  return file.text
    .slice(start, end)
    .replace(/\r?\n *$/, '')
    .split(/\r?\n/);
}

function moved(texts: readonly string[], firstLine: number, by: number): Line[] {
  const margin = new RegExp(`^ {0,${Math.max(0, -by)}}`);
  return texts.map((text, index) => ({
    text: text && text.replace(margin, ' '.repeat(Math.max(0, by))),
    line: firstLine + index,
    shift: -by,
  }));
}

function hasAlias(node: Node): boolean {
  let found = false;
  visit(node, {
    Alias() {
      found = true;
      return visit.BREAK;
    },
  });
  return found;
}
