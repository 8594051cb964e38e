import type { DuckDbQueryNode } from './parse-tree.ts';
import type { Branch, RowCondition, TimeSpan } from '../conditions.ts';
import { subscript } from './nested-functions.ts';
import { sideBySide, findOrAssume, type TracedRelation } from './traced-relation.ts';
import { constant, unknown, type TracedValue } from './traced-value.ts';

const flatFile = /\.[ct]sv(\.gz)?$/i;

export interface StatementState {
  readonly now: number;
  readonly subscriptReads: 'struct' | 'map';
  /** False on the first pass, which leaves alone a column that several tables could hold. */
  readonly guessing: boolean;
  /** Each SELECT appends its conditions to this list. */
  readonly filters: RowCondition[][];
  readonly branches: Branch[];
  readonly spans: TimeSpan[];
  table(name: string): TracedRelation;
  /** The relation of a file or a table function, about which nothing is known. */
  unnamedTable(): TracedRelation;
  query(query: DuckDbQueryNode, scope: NameScope): TracedRelation;
}

export interface FromItem {
  readonly alias: string | undefined;
  readonly relation: TracedRelation;
}

export interface NameScope {
  readonly statement: StatementState;
  readonly sources: readonly FromItem[];
  /** The aliases of the select list, by lower-case name. */
  readonly aliases: ReadonlyMap<string, TracedValue>;
  readonly outer: NameScope | undefined;
}

export function scopeOver(statement: StatementState, relation?: TracedRelation, alias?: string): NameScope {
  return { statement, sources: relation ? [{ alias, relation }] : [], aliases: new Map(), outer: undefined };
}

export function sourceNamed(alias: string, scope: NameScope | undefined): TracedRelation | undefined {
  if (!scope) return undefined;
  const own = scope.sources.find((source) => source.alias?.toLowerCase() === alias.toLowerCase());
  return own?.relation ?? sourceNamed(alias, scope.outer);
}

export function traceColumn(path: readonly string[], scope: NameScope): TracedValue {
  const { guessing } = scope.statement;
  const at = path.slice(0, -1).findIndex((name) => sourceNamed(name, scope));
  const source = at < 0 ? undefined : sourceNamed(path[at] ?? '', scope);
  const [name = '', ...fields] = path.slice(at + 1);
  const value = source ? findOrAssume(source, name, guessing) : unqualified(name, fields.length > 0, scope);
  return fields.reduce((outer, field) => subscript(outer, constant(field)), value ?? unknown);
}

function unqualified(name: string, hasFields: boolean, scope: NameScope): TracedValue | undefined {
  const all = sideBySide(scope.sources.map(({ relation }) => relation));
  const own = all.find(name) ?? scope.aliases.get(name.toLowerCase());
  if (own) return own;
  // In `b.kind`, an unknown `b` may be a struct column or a mistyped alias. It is taken for an alias if it has
  // one letter, or if the tables are CSV files, which hold no structs.
  const isSlip =
    hasFields && (name.length === 1 || all.openTables.every((table) => flatFile.test(table.name)));
  if (all.openTables.length > 0 && !isSlip) return all.assume(name, scope.statement.guessing);
  return scope.outer && unqualified(name, hasFields, scope.outer);
}
