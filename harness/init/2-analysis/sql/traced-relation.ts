import { nounOf, type SourceTable } from '../source-table.ts';
import { anyOf, type TracedValue } from './traced-value.ts';

/** The columns of a table, a model or a subquery, as far as they are known so far. */
export interface TracedRelation {
  /** The source tables, reached through `SELECT *`, that may have more columns than are known. */
  readonly openTables: readonly SourceTable[];
  /** The source tables that its rows come from. For a join, they are those of the first side. */
  readonly drivingTables: readonly SourceTable[];
  names(): string[];
  find(name: string): TracedValue | undefined;
  /** Adds the column to an open table. If several could hold it, one is picked only when `guessing`. */
  assume(name: string, guessing: boolean): TracedValue | undefined;
}

export function findOrAssume(
  relation: TracedRelation,
  name: string,
  guessing: boolean,
): TracedValue | undefined {
  return relation.find(name) ?? relation.assume(name, guessing);
}

/** `declared` are the columns that the table's own query names, and `isOpen` says that it has a star too. */
export function tableRelation(
  table: SourceTable,
  declared: readonly string[],
  isOpen: boolean,
): TracedRelation {
  const names = () => {
    const all = [...[...table.fields.values()].map(({ name }) => name), ...declared];
    return [...new Map(all.map((name) => [table.keyOf(name), name])).values()];
  };
  const take = (name: string): TracedValue => ({ fields: [table.field(name)] });
  return {
    openTables: isOpen ? [table] : [],
    drivingTables: [table],
    names: () => (isOpen ? names() : [...declared]),
    find(name) {
      const found = names().find((each) => table.keyOf(each) === table.keyOf(name));
      return found === undefined ? undefined : take(found);
    },
    assume: (name) => (isOpen ? take(name) : undefined),
  };
}

export function namedColumns(columns: readonly (readonly [string, TracedValue])[]): TracedRelation {
  return {
    openTables: [],
    drivingTables: [],
    names: () => columns.map(([name]) => name),
    find: (name) => columns.find(([each]) => each.toLowerCase() === name.toLowerCase())?.[1],
    assume: () => undefined,
  };
}

export function withoutColumns(relation: TracedRelation, dropped: readonly string[]): TracedRelation {
  const kept = (name: string) => !dropped.some((each) => each.toLowerCase() === name.toLowerCase());
  return {
    ...relation,
    names: () => relation.names().filter(kept),
    find: (name) => (kept(name) ? relation.find(name) : undefined),
    assume: (name, guessing) => (kept(name) ? relation.assume(name, guessing) : undefined),
  };
}

export function sideBySide(
  parts: readonly TracedRelation[],
  drivingTables = parts.find((part) => part.drivingTables.length > 0)?.drivingTables ?? [],
): TracedRelation {
  return {
    openTables: [...new Set(parts.flatMap((part) => part.openTables))],
    drivingTables,
    names: () => [...new Set(parts.flatMap((part) => part.names()))],
    find: (name) =>
      parts.reduce<TracedValue | undefined>((found, part) => found ?? part.find(name), undefined),
    assume(name, guessing) {
      const openTables = parts.filter((part) => part.openTables.length > 0);
      const tables = new Set(openTables.map((part) => part.openTables[0]));
      if (tables.size > 1 && !guessing) return undefined;
      const named = openTables.find((part) =>
        part.openTables.some((table) => name.toLowerCase().startsWith(nounOf(table.name))),
      );
      const value = (named ?? openTables[0])?.assume(name, guessing);
      for (const field of tables.size > 1 ? (value?.fields ?? []) : [])
        field.otherTables = [...tables].flatMap((table) =>
          table && table !== field.table ? table.name : [],
        );
      return value;
    },
  };
}

/** The columns of a UNION. If a side has a star, they can be matched only by name. */
export function unionOf(top: TracedRelation, bottom: TracedRelation, byName: boolean): TracedRelation {
  const byPosition = !byName && top.openTables.length + bottom.openTables.length === 0;
  const below = (name: string, guessing: boolean) => {
    const position = top.names().findIndex((each) => each.toLowerCase() === name.toLowerCase());
    return findOrAssume(bottom, byPosition ? (bottom.names()[position] ?? '') : name, guessing);
  };
  const both = (name: string, guessing: boolean) => {
    const values = [findOrAssume(top, name, guessing), below(name, guessing)].filter(
      (value) => value !== undefined,
    );
    return values.length > 0 ? anyOf(values) : undefined;
  };
  const names = () => (byPosition ? top.names() : [...new Set([...top.names(), ...bottom.names()])]);
  return {
    openTables: [...top.openTables, ...bottom.openTables],
    drivingTables: [...top.drivingTables, ...bottom.drivingTables],
    names,
    find: (name) =>
      names().some((each) => each.toLowerCase() === name.toLowerCase()) ? both(name, true) : undefined,
    assume: both,
  };
}

export function withAliases(
  relation: TracedRelation,
  aliases: readonly string[] | undefined,
): TracedRelation {
  if (!aliases) return relation;
  const old = relation.names().slice(0, aliases.length);
  const columns = aliases.map(
    (alias, at) => [alias, relation.find(old[at] ?? '') ?? { fields: [] }] as const,
  );
  return sideBySide([namedColumns(columns), withoutColumns(relation, old)]);
}
