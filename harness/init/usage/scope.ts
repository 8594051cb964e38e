import type { Query } from '../sql/tree.ts';
import type { Condition } from './condition.ts';
import { subscript } from './nested.ts';
import { beside, column, type Relation } from './relation.ts';
import { constant, unknown, type Value } from './value.ts';

/** What all of a statement is read with. */
export interface Reading {
  readonly now: number;
  readonly isClickHouse: boolean;
  /** False on the first pass, which leaves alone a column that several tables could hold. */
  readonly guessing: boolean;
  /** Gets the conditions of each SELECT. */
  readonly filters: Condition[][];
  table(name: string): Relation;
  /** What a file or a table function gives. */
  unnamedTable(): Relation;
  query(query: Query, scope: Scope): Relation;
}

export interface Source {
  readonly alias: string | undefined;
  readonly relation: Relation;
}

/** The names that an expression can use. */
export interface Scope {
  readonly reading: Reading;
  readonly sources: readonly Source[];
  /** Aliases of the select list, and parameters of lambdas. By lower-case name. */
  readonly aliases: ReadonlyMap<string, Value>;
  readonly outer: Scope | undefined;
}

export function scopeOver(reading: Reading, relation?: Relation, alias?: string): Scope {
  return { reading, sources: relation ? [{ alias, relation }] : [], aliases: new Map(), outer: undefined };
}

export function sourceNamed(alias: string, scope: Scope | undefined): Relation | undefined {
  if (!scope) return undefined;
  const own = scope.sources.find((source) => source.alias?.toLowerCase() === alias.toLowerCase());
  return own?.relation ?? sourceNamed(alias, scope.outer);
}

/** `a`, `t.a`, or a field of either. */
export function resolve(path: readonly string[], scope: Scope): Value {
  const { guessing } = scope.reading;
  const at = path.slice(0, -1).findIndex((name) => sourceNamed(name, scope));
  const source = at < 0 ? undefined : sourceNamed(path[at] ?? '', scope);
  const [name = '', ...fields] = path.slice(at + 1);
  const value = source ? column(source, name, guessing) : unqualified(name, scope);
  return fields.reduce((outer, field) => subscript(outer, constant(field)), value ?? unknown);
}

function unqualified(name: string, scope: Scope): Value | undefined {
  const all = beside(scope.sources.map(({ relation }) => relation));
  const own = all.find(name) ?? scope.aliases.get(name.toLowerCase());
  if (own) return own;
  if (all.open.length > 0) return all.assume(name, scope.reading.guessing);
  return scope.outer && unqualified(name, scope.outer);
}
