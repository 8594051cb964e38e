import { wordingsOf, type Expectation, type Outcome } from '../../compare/index.ts';
import { csvContent, rowsContent, type ContentRow } from '../answer-content.ts';

export type ResultForm = 'csv' | 'rows' | 'error';

/** The rows or the error that a result expects, without its settings such as `ordered`. */
export interface ResultContent {
  readonly csv?: string | undefined;
  readonly rows?: readonly ContentRow[] | undefined;
  readonly error?: string | undefined;
}

export interface ContentOptions {
  /** The result as it stands, or its settings alone. */
  readonly old: Expectation;
  /** The forms that the result has, even if empty. */
  readonly forms: readonly ResultForm[];
  readonly suitsBlock: (csv: string) => boolean;
}

/** Yields ways to write an outcome, best first: close to the old result, afresh, then in the other form. */
export function* candidateContents(
  outcome: Outcome,
  { old, forms, suitsBlock }: ContentOptions,
): Generator<ResultContent> {
  if ('error' in outcome) {
    // Later lines quote the SQL, which changes more often than the error does.
    for (const message of wordingsOf(outcome.error))
      yield {
        error: message
          .trim()
          .split(/[\r\n]/)[0]
          ?.trim(),
      };
    return;
  }
  const { answer } = outcome;
  const blank = { ...old, csv: undefined, rows: undefined };
  if (forms.includes('csv') || forms.includes('rows')) {
    for (const base of [old, blank]) {
      yield {
        csv: forms.includes('csv') ? csvContent(answer, base) : undefined,
        rows: forms.includes('rows') ? rowsContent(answer, base) : undefined,
      };
    }
  }
  const csv = csvContent(answer, blank);
  if (!old.byRill && suitsBlock(csv)) yield { csv };
  yield { rows: rowsContent(answer, blank) };
  yield { csv };
}

export function withContent(old: Expectation, { csv, rows, error }: ResultContent): Expectation {
  const { place } = old;
  return {
    ...old,
    csv: csv === undefined ? undefined : { text: csv, place },
    rows: rows?.map(({ cells }) => ({ place, cells })),
    error,
    errorMatches: undefined,
  };
}
