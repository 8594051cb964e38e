// The SQL that can be translated. What has no node here is refused while it is read.

export interface Name {
  readonly text: string;
  readonly quoted: boolean;
}

export type Arithmetic = '+' | '-' | '*' | '/' | '%' | 'DIV';
export type Comparison = '=' | '<>' | '<' | '<=' | '>' | '>=' | 'IS DISTINCT FROM' | 'IS NOT DISTINCT FROM';

export type Expression =
  | ColumnReference
  | Call
  | Case
  | Cast
  | Like
  /** A column that `*` stands for, by its place among the columns in scope. */
  | { readonly kind: 'expanded'; readonly index: number }
  | { readonly kind: 'number' | 'string' | 'parameter'; readonly text: string }
  | { readonly kind: 'keyword'; readonly word: 'NULL' | 'TRUE' | 'FALSE' }
  | { readonly kind: 'interval'; readonly amount: Expression; readonly unit: string | undefined }
  | { readonly kind: 'negate' | 'not' | 'is_null' | 'is_true' | 'is_false'; readonly operand: Expression }
  | ({ readonly kind: 'arithmetic'; readonly operator: Arithmetic } & Operands)
  | ({ readonly kind: 'comparison'; readonly operator: Comparison } & Operands)
  | ({ readonly kind: 'AND' | 'OR' | 'concat' } & Operands)
  | { readonly kind: 'collate'; readonly operand: Expression; readonly collation: string }
  | { readonly kind: 'in_list'; readonly operand: Expression; readonly list: readonly Expression[] }
  | { readonly kind: 'in_query'; readonly operand: Expression; readonly query: Query }
  | { readonly kind: 'subquery' | 'exists'; readonly query: Query };

interface Operands {
  readonly left: Expression;
  readonly right: Expression;
}

export interface ColumnReference {
  readonly kind: 'column';
  readonly table: Name | undefined;
  readonly name: Name;
}

export interface Call {
  readonly kind: 'call';
  /** In lower case. `COUNT(*)` has no arguments. */
  readonly name: string;
  readonly args: readonly Expression[];
  readonly distinct?: boolean;
  readonly filter?: Expression | undefined;
  readonly order?: readonly Ordering[];
  readonly separator?: Expression | undefined;
  readonly over?: Window;
}

export interface Case {
  readonly kind: 'case';
  readonly branches: readonly { readonly condition: Expression; readonly result: Expression }[];
  readonly otherwise: Expression | undefined;
}

export interface TypeName {
  readonly name: string;
  /** A precision or a length. */
  readonly size?: number | undefined;
  readonly scale?: number | undefined;
}

export interface Cast {
  readonly kind: 'cast';
  readonly operand: Expression;
  readonly type: TypeName;
}

export interface Like extends Operands {
  readonly kind: 'like' | 'ilike';
  readonly escape: Expression | undefined;
}

export interface Ordering {
  readonly key: Expression;
  readonly descending: boolean;
  readonly nullsFirst: boolean | undefined;
}

export interface Window {
  readonly base: Name | undefined;
  readonly partition: readonly Expression[];
  readonly order: readonly Ordering[];
  /** As DuckDB writes it. */
  readonly frame: string | undefined;
}

export type Item =
  { readonly kind: 'star'; readonly table: Name | undefined; readonly except: readonly Name[] } | ValueItem;

export interface ValueItem {
  readonly kind: 'value';
  readonly value: Expression;
  readonly alias: Name | undefined;
  /** The author's text, after which some databases name the column. */
  readonly written: string;
  /** Its place in a row of VALUES, from 1. */
  readonly inRow?: number;
}

export type Source = { readonly alias: Name | undefined; readonly columns: readonly Name[] } & (
  | { readonly kind: 'table'; readonly name: Name }
  | { readonly kind: 'query'; readonly query: Query; readonly lateral: boolean }
  | { readonly kind: 'series'; readonly args: readonly Expression[] }
);

export interface Join {
  readonly kind: 'CROSS' | 'INNER' | 'LEFT' | 'RIGHT' | 'FULL';
  readonly source: Source;
  readonly on: Expression | undefined;
  readonly using: readonly Name[];
}

export interface Select {
  readonly kind: 'select';
  readonly distinct: boolean;
  readonly distinctOn: readonly Expression[];
  readonly items: readonly Item[];
  /** The first source is a cross join. */
  readonly from: readonly Join[];
  readonly where: Expression | undefined;
  readonly groupBy: readonly Expression[] | 'ALL';
  readonly subtotals: 'ROLLUP' | 'CUBE' | undefined;
  readonly having: Expression | undefined;
  readonly qualify: Expression | undefined;
  readonly windows: readonly { readonly name: Name; readonly window: Window }[];
}

export interface SetOperation {
  readonly kind: 'UNION' | 'INTERSECT' | 'EXCEPT';
  readonly all: boolean;
  readonly left: Query;
  readonly right: Query;
}

export interface CommonTable {
  readonly name: Name;
  readonly columns: readonly Name[];
  readonly query: Query;
}

export interface Query {
  readonly with: readonly CommonTable[];
  readonly recursive: boolean;
  readonly body: Select | SetOperation | { readonly kind: 'nested'; readonly query: Query };
  readonly order: readonly Ordering[];
  readonly limit: Expression | undefined;
  readonly offset: Expression | undefined;
}

export const emptySelect: Select = {
  kind: 'select',
  distinct: false,
  distinctOn: [],
  items: [],
  from: [],
  where: undefined,
  groupBy: [],
  subtotals: undefined,
  having: undefined,
  qualify: undefined,
  windows: [],
};

export function bareQuery(body: Query['body']): Query {
  return { with: [], recursive: false, body, order: [], limit: undefined, offset: undefined };
}

/** Whether any node at or below `tree` passes the test. */
export function contains(tree: unknown, test: (node: object) => boolean | 'skip'): boolean {
  if (typeof tree !== 'object' || tree === null) return false;
  const verdict = test(tree);
  return verdict !== 'skip' && (verdict || Object.values(tree).some((child) => contains(child, test)));
}
