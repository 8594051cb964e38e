import type { ParsedNode, YAMLSeq } from 'yaml';
import type { Keys } from '../../compare/index.ts';
import type { YamlEditSource } from './edit-entry.ts';
import { itemLines, type Printed } from '../print.ts';
import { columnOf, commentsIn, contentEnd, lineEnd, lineStart, applySplices, type Splice } from './spans.ts';

interface CellChange {
  readonly keys: Keys;
  readonly value: Printed | undefined;
}

/** An item of a rewritten list: an old one with some cells changed, or a new one that may replace an old. */
export type ListItemEdit =
  | { readonly was: number; readonly cells: readonly CellChange[] }
  | { readonly was: number | undefined; readonly value: Printed };

/** Rewrites a block list. An item moves with the comments above and beside it; those of a dropped item stay behind. */
export function rearrangeItems(
  { text, newline }: YamlEditSource,
  list: YAMLSeq.Parsed,
  items: readonly ListItemEdit[],
  edit: (item: ParsedNode, cells: readonly CellChange[]) => Splice[],
): Splice {
  const margin = ' '.repeat(columnOf(text, list.range[0]));
  const start = lineStart(text, list.range[0]);
  const ends = list.items.map((item) => lineEnd(text, contentEnd(text, item)));
  const spanOf = (index: number) =>
    [index === 0 ? start : text.indexOf('\n', ends[index - 1]) + 1, ends[index] ?? start] as const;
  const commentsOf = (index: number) =>
    commentsIn(text, ...spanOf(index)).map((comment) => margin + comment.text);

  const survivors = new Set(items.map(({ was }) => was));
  const inherited = new Map<number | undefined, string[]>();
  const orphans: string[] = [];
  for (const index of list.items.keys()) {
    if (survivors.has(index)) inherited.set(index, orphans.splice(0));
    else orphans.push(...commentsOf(index));
  }

  const lines = items.flatMap((item) => {
    const above = inherited.get(item.was) ?? [];
    if ('value' in item) {
      const own = item.was === undefined ? [] : commentsOf(item.was);
      return [...above, ...own, ...itemLines(item.value).map((line) => margin + line)];
    }
    const node = list.items[item.was];
    return [...above, applySplices(text, node ? edit(node, item.cells) : [], ...spanOf(item.was))];
  });
  return { start, end: ends.at(-1) ?? start, text: [...lines, ...orphans].join(newline) };
}
