import type { Column, Value } from '../../base/values/result.ts';
import type { ClauseName, DialectRules } from '../dialect.ts';
import type {
  ColumnReference,
  QueryNode,
  Identifier,
  ParsedQuery,
  ParsedSelect,
  ValueItem,
} from '../parse/tree.ts';
import { refuse } from '../refusal.ts';
import type { Typed } from '../values/typed.ts';

export interface TranslationContext {
  readonly tables: (name: string) => readonly Column[] | undefined;
  readonly parameters: Readonly<Record<string, Value>>;
  /** The current time, in milliseconds since the epoch. */
  readonly now: number;
}

export interface NamedValue {
  /** The column's name. It is undefined when the name that the source would give is not known. */
  readonly name: string | undefined;
  readonly value: Typed;
}

/** A translated query. Inside a statement its columns are called `c1`, `c2` and so on, so no name can capture another. */
export interface QueryOutput {
  readonly sql: string;
  readonly columns: readonly NamedValue[];
  /** Whether MySQL merges it into the query that reads it. */
  readonly merged?: boolean;
}

export interface ScopeColumn extends NamedValue {
  readonly table: string | undefined;
  /** Whether USING has merged the column with another, so that only its table's name reaches it. */
  readonly hidden?: boolean;
  /** Whether the column comes from a query that MySQL merges into this one. */
  readonly merged?: boolean;
}

export interface QueryContext extends TranslationContext {
  readonly dialect: DialectRules;
  readonly commonTables: readonly (QueryOutput & { readonly name: string })[];
  readonly outer: QueryScope | undefined;
  freshName(): string;
  subquery(query: ParsedQuery, environment: QueryContext, role?: QueryRole): QueryOutput;
}

/** What a query's rows are used as: the statement's result, a table to read, or a single value. */
export type QueryRole = 'result' | 'table' | 'value';

export interface QueryScope extends QueryContext {
  readonly columns: readonly ScopeColumn[];
  readonly windows: ParsedSelect['windows'];
  readonly aliases?: { readonly clause: ClauseName; readonly items: readonly ValueItem[] } | undefined;
  readonly groups?: ReadonlyMap<string, Typed> | undefined;
  readonly insideAggregate?: boolean;
}

export function isNamed(actual: string | undefined, name: Identifier, dialect: DialectRules): boolean {
  if (dialect.caseSensitiveNames) return actual === dialect.spell(name);
  return actual?.toLowerCase() === name.text.toLowerCase();
}

export function findColumn(
  { table, name }: Omit<ColumnReference, 'kind'>,
  scope: QueryScope,
): number | undefined {
  const found = scope.columns.flatMap((column, index) => {
    const visible = table ? isNamed(column.table, table, scope.dialect) : !column.hidden;
    return visible && isNamed(column.name, name, scope.dialect) ? [index] : [];
  });
  return found.length > 1 ? refuse(`the ambiguous column ${name.text}`, 'name its table') : found[0];
}

/** What a name stands for in its own query: a column, or an alias's expression. */
export function resolveName(reference: ColumnReference, scope: QueryScope): QueryNode | undefined {
  const { aliases, dialect } = scope;
  const index = findColumn(reference, scope);
  const item = reference.table
    ? undefined
    : aliases?.items.find(({ alias }) => alias && isNamed(dialect.spell(alias), reference.name, dialect));
  if (index === undefined) return item?.value;
  const column: QueryNode = { kind: 'expanded', index };
  const decided =
    !item || !aliases || scope.insideAggregate || dialect.columnBeatsAlias.includes(aliases.clause);
  if (decided || fingerprint(item.value, { ...scope, aliases: undefined }) === JSON.stringify(column))
    return column;
  return refuse(
    `${reference.name.text} in ${aliases.clause}, which is both a column and an alias,`,
    'rename the alias',
  );
}

/** A text that is equal for any two ways of writing one expression. */
export function fingerprint(expression: QueryNode, scope: QueryScope): string {
  return JSON.stringify(expression, (key, node: unknown) => {
    if (key === 'query') return JSON.stringify(node);
    const resolved =
      isReference(node) && !(scope.aliases && node !== expression) ? resolveName(node, scope) : undefined;
    if (resolved) return JSON.parse(fingerprint(resolved, { ...scope, aliases: undefined })) as unknown;
    const index = isReference(node) && !isAlias(node, scope) ? findColumn(node, scope) : undefined;
    return index === undefined ? node : { kind: 'expanded', index };
  });
}

function isAlias({ table, name }: ColumnReference, { aliases, dialect }: QueryScope): boolean {
  if (table || !aliases || dialect.columnBeatsAlias.includes(aliases.clause)) return false;
  return aliases.items.some(({ alias }) => alias && isNamed(dialect.spell(alias), name, dialect));
}

export function isReference(node: unknown): node is ColumnReference {
  return typeof node === 'object' && node !== null && 'kind' in node && node.kind === 'column';
}
