import type { Column, RowOrder } from '../../../src/base/index.ts';
import { exactKey, rowFingerprint } from '../match/fingerprint.ts';
import { orderedColumns } from '../compared-tables.ts';
import type { ComparedRow, ComparedTables } from '../compared-tables.ts';

/** Ranks rows that are already sorted. Rows that tie on the sort keys share a rank, and may trade places. */
export function tieRanks(
  rows: readonly ComparedRow[],
  columns: readonly Column[],
  order: RowOrder,
): number[] {
  if (order.kind === 'keys' && order.ranks) return [...order.ranks];
  const indexed = columns.map((column, index) => ({ ...column, index }));
  const keys = orderedColumns(order, indexed);
  const ties = rows.map((row) => exactKey(rowFingerprint(row, keys, {})));
  let rank = 0;
  return ties.map((tie, index) => (tie === ties[index - 1] ? rank : ++rank));
}

/** The fewest expected rows that must move for the order to be right. `partners` gives each one's actual row. */
export function misplacedRows(tables: ComparedTables, partners: readonly number[]): Set<number> {
  const ranks = tieRanks(tables.actual, tables.columns, tables.order);

  // The longest subsequence whose ranks never fall, by patience sorting.
  interface Chain {
    readonly index: number;
    readonly rank: number;
    readonly before: Chain | undefined;
  }
  const piles: Chain[] = [];
  for (const [index, partner] of partners.entries()) {
    const own = ranks[partner] ?? 0;
    let [low, high] = [0, piles.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if ((piles[middle]?.rank ?? 0) <= own) low = middle + 1;
      else high = middle;
    }
    piles[low] = { index, rank: own, before: piles[low - 1] };
  }
  const misplaced = new Set(partners.keys());
  for (let chain = piles.at(-1); chain; chain = chain.before) misplaced.delete(chain.index);
  return misplaced;
}
