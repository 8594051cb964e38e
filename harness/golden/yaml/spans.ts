import { isAlias, isMap, isScalar, isSeq, Lexer, type Pair, type ParsedNode } from 'yaml';

export type YamlMapEntry = Pair<ParsedNode, ParsedNode | null>;

/** Replaces the text from `start` to `end`. */
export interface Splice {
  readonly start: number;
  readonly end: number;
  readonly text: string;
}

/** The text from `start` to `end`, with splices made. Two at one offset keep their order. */
export function applySplices(text: string, splices: readonly Splice[], start = 0, end = text.length): string {
  const parts: string[] = [];
  let at = start;
  for (const splice of splices.toSorted((a, b) => a.start - b.start)) {
    parts.push(text.slice(at, splice.start), splice.text);
    at = splice.end;
  }
  return parts.join('') + text.slice(at, end);
}

/** The key of a mapping's entry as text, or undefined for a merge key. */
export function entryKey({ key }: YamlMapEntry): string | undefined {
  if (!isScalar(key) || typeof key.value === 'symbol') return undefined;
  return typeof key.value === 'string' ? key.value : key.source;
}

const entriesByKey = new WeakMap<ParsedNode, Map<string | undefined, YamlMapEntry>>();

/** An entry that is written in this very mapping, not merged into it. */
export function ownEntry(
  node: ParsedNode | null | undefined,
  key: string | number,
): YamlMapEntry | undefined {
  if (!node || !isMap(node)) return undefined;
  const entries = entriesByKey.get(node) ?? new Map(node.items.map((entry) => [entryKey(entry), entry]));
  entriesByKey.set(node, entries);
  return entries.get(String(key));
}

/** The nodes along `keys` from `root`, as far as they are written in place. An alias ends the list. */
export function ownNodes(root: ParsedNode | null, keys: readonly (string | number)[]): ParsedNode[] {
  const nodes = root ? [root] : [];
  for (const key of keys) {
    const parent = nodes.at(-1);
    const child = parent && isSeq(parent) ? parent.items[Number(key)] : ownEntry(parent, key)?.value;
    if (!child) break;
    nodes.push(child);
  }
  return nodes;
}

export function isEmptyValue(node: ParsedNode | null): boolean {
  return node === null || node.range[0] === node.range[1];
}

/** The offset just past a node. The parser's own ranges also take in the blank lines and comments after it. */
export function contentEnd(text: string, node: ParsedNode): number {
  if (isAlias(node) || (!isScalar(node) && node.flow)) return node.range[1];
  if (isScalar(node)) {
    const source = text.slice(node.range[0], node.range[1]);
    // After `|+`, blank lines are content.
    const kept = /^[|>]\d?\+/.test(source)
      ? source.replace(/\r?\n$/, '')
      : source.replace(/(?:\r?\n *)+$/, '');
    return node.range[0] + kept.length;
  }
  const last = node.items.at(-1);
  if (!last) return node.range[1];
  return 'range' in last ? contentEnd(text, last) : entryEnd(text, last);
}

export function entryEnd(text: string, { key, value }: YamlMapEntry): number {
  if (value && !isEmptyValue(value)) return contentEnd(text, value);
  return key.range[1] + (/^ *:/.exec(text.slice(key.range[1], lineEnd(text, key.range[1])))?.[0].length ?? 0);
}

export function lineStart(text: string, offset: number): number {
  return offset === 0 ? 0 : text.lastIndexOf('\n', offset - 1) + 1;
}

/** The offset at which the line ends, before its line break. */
export function lineEnd(text: string, offset: number): number {
  const end = text.indexOf('\n', offset);
  if (end < 0) return text.length;
  return end > offset && text[end - 1] === '\r' ? end - 1 : end;
}

/** How many characters stand before `offset` on its line. */
export function columnOf(text: string, offset: number): number {
  return offset - lineStart(text, offset);
}

export interface YamlComment {
  readonly text: string;
  readonly offset: number;
}

/** The comments in whole entries or items of a block collection. */
export function commentsIn(text: string, start: number, end: number): YamlComment[] {
  const margin = columnOf(text, start);
  const source = ' '.repeat(margin) + text.slice(start, end);
  if (!source.includes('#')) return [];
  const comments: YamlComment[] = [];
  let offset = start - margin;
  let previous = '';
  for (const token of new Lexer().lex(source)) {
    // The lexer puts a control character, which is not in the source, before a scalar and around a document.
    const isScalarText = previous === '\u001f';
    if (token.startsWith('#') && !isScalarText) comments.push({ text: token, offset });
    if (isScalarText || !['\u0002', '\u0018', '\u001f'].includes(token)) offset += token.length;
    previous = token;
  }
  return comments;
}
