import type { Column, Value } from '../../base/values/result.ts';
import type { Clause, Dialect } from '../dialect.ts';
import type { ColumnReference, Expression, Name, Query, Select, ValueItem } from '../parse/tree.ts';
import { refuse } from '../refusal.ts';
import type { Typed } from '../values/typed.ts';

export interface TranslationContext {
  /** A table's columns in the data lake. */
  readonly tables: (name: string) => readonly Column[] | undefined;
  readonly parameters: Readonly<Record<string, Value>>;
  /** Epoch milliseconds. */
  readonly now: number;
}

export interface NamedValue {
  /** Undefined where the source's name for it is not known. */
  readonly name: string | undefined;
  readonly value: Typed;
}

/** A translated query. Inside a statement its columns are called `c1`, `c2` and so on, so no name can capture another. */
export interface Relation {
  readonly sql: string;
  readonly columns: readonly NamedValue[];
  /** Whether MySQL merges it into the query that reads it. */
  readonly merged?: boolean;
}

export interface ScopeColumn extends NamedValue {
  readonly table: string | undefined;
  /** Merged by USING, and reached only through its table's name. */
  readonly hidden?: boolean;
  /** From a relation that is `merged`. */
  readonly merged?: boolean;
}

/** What holds for a whole query. */
export interface Environment extends TranslationContext {
  readonly dialect: Dialect;
  readonly commonTables: readonly (Relation & { readonly name: string })[];
  readonly outer: Scope | undefined;
  /** A name that nothing else in the statement has. */
  freshName(): string;
  subquery(query: Query, environment: Environment, role?: Role): Relation;
}

/** What a query's rows are for. */
export type Role = 'result' | 'table' | 'value';

/** What an expression can see. */
export interface Scope extends Environment {
  readonly columns: readonly ScopeColumn[];
  readonly windows: Select['windows'];
  readonly aliases?: { readonly clause: Clause; readonly items: readonly ValueItem[] } | undefined;
  /** After GROUP BY: the value of each key, by its fingerprint. */
  readonly groups?: ReadonlyMap<string, Typed> | undefined;
  readonly insideAggregate?: boolean;
}

export function isNamed(actual: string | undefined, name: Name, dialect: Dialect): boolean {
  if (dialect.caseSensitiveNames) return actual === dialect.spell(name);
  return actual?.toLowerCase() === name.text.toLowerCase();
}

export function findColumn({ table, name }: Omit<ColumnReference, 'kind'>, scope: Scope): number | undefined {
  const found = scope.columns.flatMap((column, index) => {
    const visible = table ? isNamed(column.table, table, scope.dialect) : !column.hidden;
    return visible && isNamed(column.name, name, scope.dialect) ? [index] : [];
  });
  return found.length > 1 ? refuse(`the ambiguous column ${name.text}`, 'name its table') : found[0];
}

/** What a name stands for in its own query: a column, or an alias's expression. */
export function resolve(reference: ColumnReference, scope: Scope): Expression | undefined {
  const { aliases, dialect } = scope;
  const index = findColumn(reference, scope);
  const item = reference.table
    ? undefined
    : aliases?.items.find(({ alias }) => alias && isNamed(dialect.spell(alias), reference.name, dialect));
  if (index === undefined) return item?.value;
  const column: Expression = { kind: 'expanded', index };
  const decided =
    !item || !aliases || scope.insideAggregate || dialect.columnBeatsAlias.includes(aliases.clause);
  if (decided || fingerprint(item.value, { ...scope, aliases: undefined }) === JSON.stringify(column))
    return column;
  return refuse(
    `${reference.name.text} in ${aliases.clause}, which is both a column and an alias,`,
    'rename the alias',
  );
}

/** Equal for two ways of writing one expression. */
export function fingerprint(expression: Expression, scope: Scope): string {
  return JSON.stringify(expression, (key, node: unknown) => {
    if (key === 'query') return JSON.stringify(node);
    const resolved =
      isReference(node) && !(scope.aliases && node !== expression) ? resolve(node, scope) : undefined;
    if (resolved) return JSON.parse(fingerprint(resolved, { ...scope, aliases: undefined })) as unknown;
    const index = isReference(node) && !isAlias(node, scope) ? findColumn(node, scope) : undefined;
    return index === undefined ? node : { kind: 'expanded', index };
  });
}

function isAlias({ table, name }: ColumnReference, { aliases, dialect }: Scope): boolean {
  if (table || !aliases || dialect.columnBeatsAlias.includes(aliases.clause)) return false;
  return aliases.items.some(({ alias }) => alias && isNamed(dialect.spell(alias), name, dialect));
}

export function isReference(node: unknown): node is ColumnReference {
  return typeof node === 'object' && node !== null && 'kind' in node && node.kind === 'column';
}
