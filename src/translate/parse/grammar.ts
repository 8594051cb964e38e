import type { Syntax } from '../../sql/syntax.ts';

/** Syntax that only some dialects have, and that others lack or read in another way. */
export type GrammarExtra =
  | '::'
  | '~'
  | '^'
  | '<=>'
  | 'DIV'
  | 'ILIKE'
  | 'RLIKE'
  | 'IS value'
  | 'LIMIT offset, count'
  | 'INTERVAL expression'
  | 'GROUP BY ALL'
  | 'MINUS'
  | 'TOP'
  | '* EXCEPT'
  | '* EXCLUDE'
  | 'trailing comma'
  | 'raw strings';

export interface Grammar {
  readonly syntax: Syntax;
  readonly extras: readonly GrammarExtra[];
  /** What follows a backslash in a string, and what the two stand for. Any other escape is refused. */
  readonly escapes?: Readonly<Record<string, string>>;
  /** How `||` binds beside arithmetic. Where that is `unknown`, it needs parentheses. */
  readonly pipes: 'loosely' | 'tightly' | 'unknown' | 'not_concatenation';
  /** Whether INTERSECT binds no tighter than UNION. */
  readonly setsLeftToRight?: boolean;
}

const words = (text: string): ReadonlySet<string> => new Set(text.split(' '));

/** These words never name a column, unless they are quoted or follow a dot. */
export const reserved = words(
  'SELECT FROM WHERE GROUP HAVING ORDER LIMIT UNION INTERSECT EXCEPT JOIN ON USING AS AND OR NOT IN IS ' +
    'BETWEEN CASE WHEN THEN ELSE END DISTINCT ALL INTO',
);

/** Words that go on with a clause or an expression, and so are no alias without AS. */
export const continuing = words(
  'OFFSET FETCH FOR WINDOW QUALIFY MINUS WITH INNER LEFT RIGHT FULL CROSS OUTER NATURAL SEMI ANTI ASOF ' +
    'STRAIGHT_JOIN LATERAL PARTITION TABLESAMPLE SAMPLE PIVOT UNPIVOT MATCH_RECOGNIZE CONNECT CLUSTER ' +
    'DISTRIBUTE USE FORCE IGNORE RESPECT INDEXED LIKE ILIKE RLIKE REGEXP GLOB MATCH SIMILAR COLLATE ESCAPE ' +
    'ISNULL NOTNULL XOR DIV MOD TO OVER FILTER WITHIN NULL',
);
