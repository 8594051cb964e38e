import type { Grammar } from './parse/grammar.ts';
import type { Identifier, ParsedType, ValueItem } from './parse/tree.ts';
import type { Typed } from './values/typed.ts';

/** The rules of one source database: what it means by the SQL that it shares with the others. */
export interface DialectRules {
  readonly grammar: Grammar;

  readonly spell: (name: Identifier) => string;
  readonly caseSensitiveNames?: boolean;
  /** The name of a result column with no alias; `source` is the column that it reads, if it is just that. Undefined if unknown. */
  readonly columnName: (
    item: ValueItem,
    source: { readonly name: string | undefined; readonly merged?: boolean } | undefined,
    position: ColumnPosition,
  ) => string | undefined;
  /** The prefix of the numbered columns of VALUES. Without one, the query must name those columns. */
  readonly valuesPrefix?: string;
  /** The clauses where a name that is both a column and an alias means the column. Elsewhere it is refused. */
  readonly columnBeatsAlias: readonly ClauseName[];
  /** Whether an item of a select list can use the alias of an earlier one. */
  readonly lateralAliases?: boolean;
  /** Whether a grouped query may select a column that is not grouped. */
  readonly ungroupedColumns?: boolean;
  /** Whether it has `generate_series` in FROM. */
  readonly series?: boolean;
  readonly nulls: 'low' | 'high' | 'last';
  /** Whether LAST_VALUE without a frame looks past the current row. */
  readonly wholePartitionFrames?: boolean;

  /** Whether truth values are the numbers 1 and 0, and numbers and dates turn into text where needed. */
  readonly weaklyTyped?: boolean;
  /** Whether, as in SQLite, dates are text, fractions are floats, and each value has its own type. */
  readonly dynamicallyTyped?: boolean;
  /** Whether, as in PostgreSQL, a string constant takes the type of the value that it meets. */
  readonly untypedStrings?: boolean;
  /** The type of `1.5`. */
  readonly fractions: 'decimal' | 'float';
  /** Whether a decimal's scale belongs to the value, not to its type. */
  readonly scalePerValue?: boolean;
  /** The most digits that a product of decimals keeps after its point. */
  readonly productScale?: number;
  /** Whether a longer product is known to be rounded to `productScale`. If not, it is refused. */
  readonly roundsProducts?: boolean;
  /** Whether `1.50` is read as `1.5`. */
  readonly trimsLiterals?: boolean;
  readonly divide: Division;
  readonly byZero: 'null' | 'error';
  readonly sum?: (argument: Typed, sum: Typed) => Typed;
  /** The mean of integers or decimals. */
  readonly average: Division;
  /** The type of a date plus an interval of whole days. */
  readonly datePlusDays: 'date' | 'timestamp';
  /** Whether dates subtract to a number of days, and take one added. */
  readonly dayArithmetic?: boolean;

  /** The name of the collation that is assumed, if a query can ask for it. */
  readonly collation?: string;
  /** Under a collation that ignores some differences, the text by which a string compares. */
  readonly collate?: (sql: string) => string;
  /** What LIKE compares in place of a string, and its escape character without an ESCAPE clause. */
  readonly like: { readonly fold?: (sql: string) => string; readonly escape: string };

  readonly casts: Readonly<Record<string, CastRule>>;
  readonly functions: Readonly<Record<string, FunctionRule>>;
  /** Its aggregate and window functions beyond the standard ones, each with its name in `query/aggregates.ts`. */
  readonly aggregates: Readonly<Record<string, string>>;
}

export type ClauseName = 'WHERE' | 'GROUP BY' | 'HAVING' | 'QUALIFY' | 'ORDER BY';

/** Where a result column stands, counting from 0: among all columns, and among those with no name. */
export interface ColumnPosition {
  readonly column: number;
  readonly unnamed: number;
  readonly outermost: boolean;
}

export type Division = (left: Typed, right: Typed, dialect: DialectRules) => Typed;
export type CastRule = (value: Typed, type: ParsedType, dialect: DialectRules) => Typed;
export type FunctionRule = (call: FunctionCall) => Typed;

/** A call's arguments, translated on demand, since a unit such as `DAY` looks like a column. */
export interface FunctionCall {
  /** The function as messages name it, such as `ROUND()`. */
  readonly name: string;
  readonly count: number;
  readonly dialect: DialectRules;
  readonly now: Typed;
  value(index: number): Typed;
  /** Reads an argument that is a bare word or a constant, in lower case. */
  word(index: number): string;
}
