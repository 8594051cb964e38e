// A result's `columns`, which picks the columns of an answer that a test compares.
import { didYouMean } from '../../src/base/index.ts';
import { quote } from '../text/wording.ts';
import { tieRanks } from './diff/misplaced-rows.ts';
import type { Expectation } from './expected/expectation.ts';
import type { Failure, Outcome } from './verdict.ts';

/** Fails if the answer lacks a chosen column. No expected rows could mend that, so an update writes none. */
export function checkChosenColumns(
  expectation: Expectation | undefined,
  outcome: Outcome,
): Failure | undefined {
  if (!expectation?.columns || 'error' in outcome) return undefined;
  const names = outcome.answer.columns.map(({ name }) => name);
  const missing = expectation.columns.find((name) => !names.includes(name));
  if (missing === undefined) return undefined;
  return {
    ok: false,
    reason: 'columns',
    summary: `"columns" names ${quote(missing)}, which the answer does not have${didYouMean(missing, names)}`,
    notes: [`The answer has ${names.map(quote).join(', ')}.`],
    place: expectation.place,
  };
}

/** The outcome without the columns that the test leaves out. */
export function withChosenColumns(expectation: Expectation | undefined, outcome: Outcome): Outcome {
  const chosen = expectation?.columns;
  if (!chosen || 'error' in outcome) return outcome;
  const { columns, rows, order } = outcome.answer;
  const kept = columns.map(({ name }) => chosen.includes(name));
  const pick = <T>(items: readonly T[]) => items.filter((_, index) => kept[index]);
  const losesKey = order.kind === 'keys' && order.keys.some(({ name }) => !chosen.includes(name));
  const ranked = losesKey ? { ...order, ranks: tieRanks(rows, columns, order) } : order;
  return { answer: { columns: pick(columns), rows: rows.map(pick), order: ranked } };
}
