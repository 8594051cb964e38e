import type { Place } from '../../../src/base/index.ts';

/** A test's `result`, as written. Cells keep their spelling, since only the actual column's type can read them. */
export interface Expectation {
  readonly place: Place;
  readonly csv?: CsvText | undefined;
  readonly rows?: readonly ExpectedRow[] | undefined;
  readonly error?: string | undefined;
  readonly errorMatches?: RegExp | undefined;
  readonly ordered?: boolean | undefined;
  readonly tolerance?: number | undefined;
  readonly absoluteTolerance?: number | undefined;
  /** The columns to compare, if not all. */
  readonly columns?: readonly string[] | undefined;
  readonly table?: string | undefined;
  readonly crossCheck?: boolean | undefined;
  /** True for Rill's `result_csv`, where an empty cell also matches the empty string. */
  readonly emptyMatchesBlank?: boolean | undefined;
  /** True in Rill's suites, which hold numbers as doubles, and dates as timestamps at any depth. */
  readonly byRill?: boolean | undefined;
}

/** CSV, with the place of its first line. A folded block keeps its line breaks. */
export interface CsvText {
  readonly text: string;
  readonly place: Place;
  /** The place of each line, where they are not the file's own lines, as in `"a\n1"`. */
  readonly lines?: readonly Place[];
}

export interface ExpectedRow {
  readonly place: Place;
  readonly cells: ReadonlyMap<string, Written>;
}

/** A YAML value with its spelling. `plain` is true for a scalar with no quotes, such as `007` or `1.10`. */
export type Written =
  | { readonly kind: 'null' }
  | { readonly kind: 'scalar'; readonly text: string; readonly plain: boolean }
  | { readonly kind: 'list'; readonly items: readonly Written[] }
  | { readonly kind: 'map'; readonly entries: ReadonlyMap<string, Written> };

export type SuiteFormat = 'sluice' | 'rill';

/** The keys and indexes that lead to a YAML node, such as `['tests', 'revenue', 'result']`. */
export type Keys = readonly (string | number)[];
