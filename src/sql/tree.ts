import type { Decimal } from '../base/values/result.ts';
import type { Syntax } from './syntax.ts';
import { nameOf, significantTokens } from './tokens.ts';

/** SQL as immutable, tagged nodes. Only the printer makes text of them. */
export type Expression = Authored | ColumnNode | Literal | Fragment | Junction | Select;

/** An expression from the project's files. A caller's value is never one of these. */
export interface Authored {
  readonly kind: 'authored';
  readonly text: string;
  /** Whether it is printed without brackets, where SQL allows none: before OVER, or as a window's frame. */
  readonly bare: boolean;
}

export interface ColumnNode {
  readonly kind: 'column';
  readonly name: string;
  readonly of: string | undefined;
}

export type Scalar = null | boolean | number | bigint | string | Decimal;

export interface Literal {
  readonly kind: 'literal';
  readonly value: Scalar;
}

/** Our own fixed text around other nodes; an array of them is a comma-separated list. */
export interface Fragment {
  readonly kind: 'fragment';
  readonly texts: readonly string[];
  readonly nodes: readonly (Expression | Table | readonly Expression[])[];
}

export interface Junction {
  readonly kind: 'junction';
  readonly operator: 'AND' | 'OR';
  readonly operands: readonly Expression[];
}

export interface Select {
  readonly kind: 'select';
  readonly items: readonly Item[] | '*';
  readonly from?: Source | undefined;
  /** Clauses that follow FROM and make a row for each element of a list. */
  readonly unnests?: readonly Expression[] | undefined;
  readonly join?: Join | undefined;
  /** The conditions that a row must all meet. */
  readonly where?: readonly Expression[] | undefined;
  /** How many of the leading items to group by. */
  readonly groupBy?: number | undefined;
  readonly orderBy?: readonly Ordering[] | undefined;
  readonly limit?: number | undefined;
  readonly offset?: number | undefined;
}

export interface Item {
  readonly name: string;
  readonly expression: Expression;
}

export interface Table {
  readonly kind: 'table';
  /** The database and the schema, where given, and then the table's name. */
  readonly path: readonly string[];
}

export interface Source {
  readonly relation: Table | Select | Fragment;
  readonly alias?: string | undefined;
}

export interface Join {
  readonly type: 'LEFT' | 'RIGHT' | 'FULL' | 'CROSS';
  readonly source: Source;
  readonly on: readonly Expression[];
}

export interface Ordering {
  readonly expression: Expression;
  readonly desc: boolean;
}

export function authored(text: string, { bare = false } = {}): Authored {
  return { kind: 'authored', text, bare };
}

export function column(name: string, of?: string): ColumnNode {
  return { kind: 'column', name, of };
}

export function literal(value: Scalar): Literal {
  return { kind: 'literal', value };
}

export function table(...path: readonly (string | undefined)[]): Table {
  return { kind: 'table', path: path.filter((part) => part !== undefined) };
}

/** A tag for template literals. It takes only nodes between its texts, so no string is pasted in by accident. */
export function sql(texts: readonly string[], ...nodes: Fragment['nodes']): Fragment {
  return { kind: 'fragment', texts, nodes };
}

export function conjunction(operands: readonly Expression[]): Junction {
  return { kind: 'junction', operator: 'AND', operands };
}

export function anyOf(operands: readonly Expression[]): Junction {
  return { kind: 'junction', operator: 'OR', operands };
}

export function select(clauses: Omit<Select, 'kind'>): Select {
  return { kind: 'select', ...clauses };
}

/** Passes the named columns of a source on, unchanged. */
export function carried(names: readonly string[], of: string): Item[] {
  return names.map((name) => ({ name, expression: column(name, of) }));
}

/** Every name in an author's SQL that might be a column. It may list too many, but never misses one. */
export function namesIn(sql: string, syntax: Syntax): string[] {
  const tokens = significantTokens(sql, syntax);
  return tokens.flatMap((token, index) => (tokens[index + 1]?.text === '(' ? [] : (nameOf(token) ?? [])));
}

/** The unqualified names that an expression may read. A subquery of ours has its own scope, and is left out. */
export function namesRead(expression: Expression, syntax: Syntax): string[] {
  switch (expression.kind) {
    case 'authored':
      return namesIn(expression.text, syntax);
    case 'column':
      return expression.of === undefined ? [expression.name] : [];
    case 'junction':
      return expression.operands.flatMap((operand) => namesRead(operand, syntax));
    case 'fragment':
      return expression.nodes
        .flat()
        .flatMap((node) => (node.kind === 'table' ? [] : namesRead(node, syntax)));
    case 'literal':
    case 'select':
      return [];
  }
}
