// Adds entries to a mapping. Every splice here only inserts, so each byte of the old text stays.
import { isMap, type ParsedNode, type YAMLMap } from 'yaml';
import { columnOf, entryEnd, entryKey, isEmptyValue, lineEnd, ownEntry, type Splice } from './spans.ts';

/** The same entries in both of YAML's styles. */
export interface NewEntries {
  /** As lines that are not yet indented. A blank first line sets them apart from the entries above. */
  readonly block: string;
  /** As they stand between braces. */
  readonly inline: string;
}

/**
 * Adds entries at the end of the mapping under `key` in `parent`, or of `parent` itself. It gives undefined
 * if that is an alias or no mapping.
 */
export function appendEntries(
  text: string,
  parent: ParsedNode,
  key: string | undefined,
  entries: NewEntries,
): Splice | undefined {
  const entry = key === undefined ? undefined : ownEntry(parent, key);
  if (entry && isEmptyValue(entry.value) && isMap(parent) && !parent.flow)
    return linesAfter(
      text,
      entryEnd(text, entry),
      columnOf(text, entry.key.range[0]) + 2,
      entries.block.trimStart(),
    );
  const map = key === undefined ? parent : entry?.value;
  return map && isMap(map) ? insertAt(text, map, map.items.length, entries) : undefined;
}

/** Adds entries to a mapping before the one under `key`, or at its end if that one is the first. */
export function insertEntriesBefore(
  text: string,
  map: ParsedNode,
  key: string,
  entries: NewEntries,
): Splice | undefined {
  if (!isMap(map)) return undefined;
  const position = map.items.findIndex((entry) => entryKey(entry) === key);
  return insertAt(text, map, position > 0 ? position : map.items.length, entries);
}

function insertAt(
  text: string,
  map: YAMLMap.Parsed,
  position: number,
  { block, inline }: NewEntries,
): Splice {
  const above = map.items[position - 1];
  if (above && !map.flow)
    return linesAfter(text, entryEnd(text, above), columnOf(text, above.key.range[0]), block);
  const at = above ? entryEnd(text, above) : map.range[0] + 1;
  return { start: at, end: at, text: `${above ? ', ' : ''}${inline}` };
}

function linesAfter(text: string, offset: number, column: number, block: string): Splice {
  const [at, newline] = [lineEnd(text, offset), /\r?\n/.exec(text)?.[0] ?? '\n'];
  const lines = block.split('\n').map((line) => newline + (line && ' '.repeat(column) + line));
  return { start: at, end: at, text: lines.join('') };
}
