import type { Expectation, Outcome } from '../../compare/index.ts';
import { csvContent, rowsContent, type ContentRow } from '../answer-content.ts';

export type Form = 'csv' | 'rows' | 'error';

/** What a result says must come back, without its settings. */
export interface Content {
  readonly csv?: string | undefined;
  readonly rows?: readonly ContentRow[] | undefined;
  readonly error?: string | undefined;
}

export interface Writing {
  /** The result as it stands, or its settings alone. */
  readonly old: Expectation;
  /** The forms that the result has, even if empty. */
  readonly forms: readonly Form[];
  /** Whether this CSV can stand in a block, as people read it. */
  readonly suitsBlock: (csv: string) => boolean;
}

/** Ways to write an outcome, best first: as near to the old result as can be, then afresh, then in the other form. */
export function* contentsFor(outcome: Outcome, { old, forms, suitsBlock }: Writing): Generator<Content> {
  if ('error' in outcome) {
    // Later lines quote the SQL, which changes more often than the error does.
    yield {
      error: outcome.error.message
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

/** The expectation that `old` becomes with this content. */
export function withContent(old: Expectation, { csv, rows, error }: Content): Expectation {
  const { place } = old;
  return {
    ...old,
    csv: csv === undefined ? undefined : { text: csv, place },
    rows: rows?.map(({ cells }) => ({ place, cells })),
    error,
    errorMatches: undefined,
  };
}
