// The SQL that can be translated. What has no node here is refused while it is read.

export interface Identifier {
  readonly text: string;
  readonly quoted: boolean;
}

export type Arithmetic = '+' | '-' | '*' | '/' | '%' | 'DIV';
export type Comparator = '=' | '<>' | '<' | '<=' | '>' | '>=' | 'IS DISTINCT FROM' | 'IS NOT DISTINCT FROM';

export type QueryNode =
  | ColumnReference
  | ParsedCall
  | Case
  | Cast
  | Like
  /** A column that `*` stands for, by its place among the columns in scope. */
  | { readonly kind: 'expanded'; readonly index: number }
  | { readonly kind: 'number' | 'string' | 'parameter'; readonly text: string }
  | { readonly kind: 'keyword'; readonly word: 'NULL' | 'TRUE' | 'FALSE' }
  | { readonly kind: 'interval'; readonly amount: QueryNode; readonly unit: string | undefined }
  | { readonly kind: 'negate' | 'not' | 'is_null' | 'is_true' | 'is_false'; readonly operand: QueryNode }
  | ({ readonly kind: 'arithmetic'; readonly operator: Arithmetic } & Operands)
  | ({ readonly kind: 'comparison'; readonly operator: Comparator } & Operands)
  | ({ readonly kind: 'AND' | 'OR' | 'concat' } & Operands)
  | { readonly kind: 'collate'; readonly operand: QueryNode; readonly collation: string }
  | { readonly kind: 'in_list'; readonly operand: QueryNode; readonly list: readonly QueryNode[] }
  | { readonly kind: 'in_query'; readonly operand: QueryNode; readonly query: ParsedQuery }
  | { readonly kind: 'subquery' | 'exists'; readonly query: ParsedQuery };

interface Operands {
  readonly left: QueryNode;
  readonly right: QueryNode;
}

export interface ColumnReference {
  readonly kind: 'column';
  readonly table: Identifier | undefined;
  readonly name: Identifier;
}

export interface ParsedCall {
  readonly kind: 'call';
  /** The function's name, in lower case. `COUNT(*)` has no arguments. */
  readonly name: string;
  readonly args: readonly QueryNode[];
  readonly distinct?: boolean;
  readonly filter?: QueryNode | undefined;
  readonly order?: readonly OrderTerm[];
  readonly separator?: QueryNode | undefined;
  readonly over?: Window;
}

export interface Case {
  readonly kind: 'case';
  readonly branches: readonly { readonly condition: QueryNode; readonly result: QueryNode }[];
  readonly otherwise: QueryNode | undefined;
}

export interface ParsedType {
  readonly name: string;
  /** A precision or a length. */
  readonly size?: number | undefined;
  readonly scale?: number | undefined;
}

export interface Cast {
  readonly kind: 'cast';
  readonly operand: QueryNode;
  readonly type: ParsedType;
}

export interface Like extends Operands {
  readonly kind: 'like' | 'ilike';
  readonly escape: QueryNode | undefined;
}

export interface OrderTerm {
  readonly key: QueryNode;
  readonly descending: boolean;
  readonly nullsFirst: boolean | undefined;
}

export interface Window {
  readonly base: Identifier | undefined;
  readonly partition: readonly QueryNode[];
  readonly order: readonly OrderTerm[];
  /** The frame clause, as DuckDB writes it. */
  readonly frame: string | undefined;
}

export type ParsedItem =
  | { readonly kind: 'star'; readonly table: Identifier | undefined; readonly except: readonly Identifier[] }
  | ValueItem;

export interface ValueItem {
  readonly kind: 'value';
  readonly value: QueryNode;
  readonly alias: Identifier | undefined;
  /** The author's text, after which some databases name the column. */
  readonly written: string;
  /** Its place in a row of VALUES, from 1. */
  readonly inRow?: number;
}

export type FromSource = {
  readonly alias: Identifier | undefined;
  readonly columns: readonly Identifier[];
} & (
  | { readonly kind: 'table'; readonly name: Identifier }
  | { readonly kind: 'query'; readonly query: ParsedQuery; readonly lateral: boolean }
  | { readonly kind: 'series'; readonly args: readonly QueryNode[] }
);

export interface ParsedJoin {
  readonly kind: 'CROSS' | 'INNER' | 'LEFT' | 'RIGHT' | 'FULL';
  readonly source: FromSource;
  readonly on: QueryNode | undefined;
  readonly using: readonly Identifier[];
}

export interface ParsedSelect {
  readonly kind: 'select';
  readonly distinct: boolean;
  readonly distinctOn: readonly QueryNode[];
  readonly items: readonly ParsedItem[];
  /** The sources after FROM. The first is held as a cross join. */
  readonly from: readonly ParsedJoin[];
  readonly where: QueryNode | undefined;
  readonly groupBy: readonly QueryNode[] | 'ALL';
  readonly subtotals: 'ROLLUP' | 'CUBE' | undefined;
  readonly having: QueryNode | undefined;
  readonly qualify: QueryNode | undefined;
  readonly windows: readonly { readonly name: Identifier; readonly window: Window }[];
}

export interface SetOperation {
  readonly kind: 'UNION' | 'INTERSECT' | 'EXCEPT';
  readonly all: boolean;
  readonly left: ParsedQuery;
  readonly right: ParsedQuery;
}

export interface CommonTable {
  readonly name: Identifier;
  readonly columns: readonly Identifier[];
  readonly query: ParsedQuery;
}

export interface ParsedQuery {
  readonly with: readonly CommonTable[];
  readonly recursive: boolean;
  readonly body: ParsedSelect | SetOperation | { readonly kind: 'nested'; readonly query: ParsedQuery };
  readonly order: readonly OrderTerm[];
  readonly limit: QueryNode | undefined;
  readonly offset: QueryNode | undefined;
}

export const emptySelect: ParsedSelect = {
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

export function bareQuery(body: ParsedQuery['body']): ParsedQuery {
  return { with: [], recursive: false, body, order: [], limit: undefined, offset: undefined };
}

export function someNode(tree: unknown, test: (node: object) => boolean | 'skip'): boolean {
  if (typeof tree !== 'object' || tree === null) return false;
  const verdict = test(tree);
  return verdict !== 'skip' && (verdict || Object.values(tree).some((child) => someNode(child, test)));
}
