import { isScalar, type ParsedNode, type YAMLMap } from 'yaml';
import type { Printed, YamlPrinter } from '../print.ts';
import {
  columnOf,
  commentsIn,
  entryEnd,
  isEmptyValue,
  lineEnd,
  lineStart,
  type YamlMapEntry,
  type Splice,
} from './spans.ts';

/** The YAML text that is being edited, with what is needed to write more in its style. */
export interface YamlEditSource {
  readonly text: string;
  readonly newline: string;
  readonly printer: YamlPrinter;
}

/** Gives an entry a new value, and perhaps a new key. Its anchor and its comments stay. */
export function replaceEntry(
  source: YamlEditSource,
  map: YAMLMap.Parsed,
  entry: YamlMapEntry,
  value: Printed,
  newKey?: string,
): Splice {
  const { text, newline } = source;
  const start = entry.key.range[0];
  const end = entryEnd(text, entry);
  const old = isEmptyValue(entry.value) ? null : entry.value;
  const key = newKey ?? text.slice(start, entry.key.range[1]);
  const head = `${key}:${entry.value?.anchor ? ` &${entry.value.anchor}` : ''}`;

  if (map.flow || (!value.lines && end <= lineEnd(text, start))) {
    const onlyValue = old && !newKey && !old.tag && /\s/.test(text.charAt(old.range[0] - 1));
    return onlyValue
      ? { start: old.range[0], end, text: value.inline }
      : { start, end, text: `${head} ${value.inline}` };
  }
  const stop = lineEnd(text, end);
  const margin = ' '.repeat(columnOf(text, start));
  const comments = commentsIn(text, start, stop);
  const beside = comments.find(({ offset }) => offset < lineEnd(text, start));
  const above = comments
    .filter((comment) => comment !== beside)
    .map((comment) => comment.text + newline + margin);
  const remark = beside ? (/[ \t]+$/.exec(text.slice(start, beside.offset))?.[0] ?? ' ') + beside.text : '';
  return {
    start,
    end: stop,
    text: above.join('') + head + afterKey(source, value, margin.length, stop, remark, old),
  };
}

export function insertEntry(
  source: YamlEditSource,
  map: YAMLMap.Parsed,
  name: string,
  value: Printed,
): Splice {
  const { text, newline, printer } = source;
  const key = printer.key(name);
  const last = map.items.at(-1);
  if (!last || map.flow) {
    const at = last ? entryEnd(text, last) : map.range[0] + 1;
    return { start: at, end: at, text: `${last ? ', ' : ''}${key}: ${value.inline}` };
  }
  const at = lineEnd(text, entryEnd(text, last));
  const column = columnOf(text, last.key.range[0]);
  return {
    start: at,
    end: at,
    text: `${newline}${' '.repeat(column)}${key}:${afterKey(source, value, column, at, '', null)}`,
  };
}

/** An entry that does not have its lines to itself, or has comments, is emptied instead. */
export function removeEntry(source: YamlEditSource, map: YAMLMap.Parsed, entry: YamlMapEntry): Splice {
  const { text } = source;
  const [start, end] = [entry.key.range[0], lineEnd(text, entryEnd(text, entry))];
  const line = lineStart(text, start);
  if (map.flow || text.slice(line, start).trim() !== '' || commentsIn(text, start, end).length > 0) {
    return replaceEntry(source, map, entry, { inline: 'null' });
  }
  return { start: line - (text[line - 2] === '\r' ? 2 : 1), end, text: '' };
}

/** What follows `key:` in a block mapping, up to the end of its last line at `stop`. */
function afterKey(
  { text, newline }: YamlEditSource,
  value: Printed,
  column: number,
  stop: number,
  remark: string,
  old: ParsedNode | null,
): string {
  if (!value.lines) return ` ${value.inline}${remark}`;
  const oldText =
    old && isScalar(old) && old.type?.startsWith('BLOCK') ? text.slice(old.range[0], old.range[1]) : '';
  let indent = /\n( +)\S/.exec(oldText)?.[1]?.length ?? column + 2;
  if (value.isText) indent = Math.max(indent, indentToClear(text, stop));
  const header = value.isText ? ` ${/^[|>]-?(?=\s)/.exec(oldText)?.[0] ?? '|'}` : '';
  return header + remark + value.lines.map((line) => newline + ' '.repeat(indent) + line).join('');
}

/** A block scalar would swallow the comments and the spaces below it, unless it is indented further. */
function indentToClear(text: string, offset: number): number {
  const below = /\r?\n( *)(?:(#).*|(?=\r?\n|$))/y;
  below.lastIndex = offset;
  let indent = 0;
  for (let match = below.exec(text); match; match = below.exec(text)) {
    indent = Math.max(indent, (match[1]?.length ?? 0) + (match[2] ? 2 : 0));
    if (match[2]) break;
  }
  return indent;
}
