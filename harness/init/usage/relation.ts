import { nounOf, type Table } from './table.ts';
import { anyOf, type Value } from './value.ts';

/** The columns of a table, a model or a subquery, as far as they are known so far. */
export interface Relation {
  /** The tables at its edge that may have more columns than are known. */
  readonly open: readonly Table[];
  /** The tables that its rows stem from, where it is a join the first one's. */
  readonly leads: readonly Table[];
  names(): string[];
  /** A column that it is known to have. */
  find(name: string): Value | undefined;
  /** Takes it that there is such a column. Where several tables could hold it, only `guessing` picks one. */
  assume(name: string, guessing: boolean): Value | undefined;
}

export function column(relation: Relation, name: string, guessing: boolean): Value | undefined {
  return relation.find(name) ?? relation.assume(name, guessing);
}

/** `declared` are the columns that the table's own query names, and `isOpen` says that it has a star too. */
export function tableRelation(table: Table, declared: readonly string[], isOpen: boolean): Relation {
  const names = () => [
    ...new Map(
      [...table.slots.values()]
        .map(({ name }) => name)
        .concat(declared)
        .map((name) => [name.toLowerCase(), name]),
    ).values(),
  ];
  const take = (name: string): Value => ({ slots: [table.slot(name)] });
  return {
    open: isOpen ? [table] : [],
    leads: [table],
    names: () => (isOpen ? names() : [...declared]),
    find(name) {
      const found = names().find((each) => each.toLowerCase() === name.toLowerCase());
      return found === undefined ? undefined : take(found);
    },
    assume: (name) => (isOpen ? take(name) : undefined),
  };
}

export function namedColumns(
  columns: readonly (readonly [string, Value])[],
  leads: readonly Table[] = [],
): Relation {
  return {
    open: [],
    leads,
    names: () => columns.map(([name]) => name),
    find: (name) => columns.find(([each]) => each.toLowerCase() === name.toLowerCase())?.[1],
    assume: () => undefined,
  };
}

export function without(relation: Relation, dropped: readonly string[]): Relation {
  const kept = (name: string) => !dropped.some((each) => each.toLowerCase() === name.toLowerCase());
  return {
    ...relation,
    names: () => relation.names().filter(kept),
    find: (name) => (kept(name) ? relation.find(name) : undefined),
    assume: (name, guessing) => (kept(name) ? relation.assume(name, guessing) : undefined),
  };
}

/** The columns of all the parts, side by side. */
export function beside(
  parts: readonly Relation[],
  leads = parts.find((part) => part.leads.length > 0)?.leads ?? [],
): Relation {
  return {
    open: [...new Set(parts.flatMap((part) => part.open))],
    leads,
    names: () => [...new Set(parts.flatMap((part) => part.names()))],
    find: (name) => parts.reduce<Value | undefined>((found, part) => found ?? part.find(name), undefined),
    assume(name, guessing) {
      const open = parts.filter((part) => part.open.length > 0);
      const tables = new Set(open.map((part) => part.open[0]));
      if (tables.size > 1 && !guessing) return undefined;
      const named = open.find((part) =>
        part.open.some((table) => name.toLowerCase().startsWith(nounOf(table.name))),
      );
      const value = (named ?? open[0])?.assume(name, guessing);
      for (const slot of tables.size > 1 ? (value?.slots ?? []) : [])
        slot.rivals = [...tables].flatMap((table) => (table && table !== slot.table ? table.name : []));
      return value;
    },
  };
}

/** A UNION. Two stars can be matched only by name. */
export function stacked(top: Relation, bottom: Relation, byName: boolean): Relation {
  const byPosition = !byName && top.open.length + bottom.open.length === 0;
  const below = (name: string, guessing: boolean) => {
    const position = top.names().findIndex((each) => each.toLowerCase() === name.toLowerCase());
    return column(bottom, byPosition ? (bottom.names()[position] ?? '') : name, guessing);
  };
  const both = (name: string, guessing: boolean) => {
    const values = [column(top, name, guessing), below(name, guessing)].filter(
      (value) => value !== undefined,
    );
    return values.length > 0 ? anyOf(values) : undefined;
  };
  const names = () => (byPosition ? top.names() : [...new Set([...top.names(), ...bottom.names()])]);
  return {
    open: [...top.open, ...bottom.open],
    leads: [...top.leads, ...bottom.leads],
    names,
    find: (name) =>
      names().some((each) => each.toLowerCase() === name.toLowerCase()) ? both(name, true) : undefined,
    assume: both,
  };
}

/** The relation under the names of an alias list, as in `t(a, b)`. */
export function renamed(relation: Relation, aliases: readonly string[] | undefined): Relation {
  if (!aliases) return relation;
  const old = relation.names().slice(0, aliases.length);
  const columns = aliases.map((alias, at) => [alias, relation.find(old[at] ?? '') ?? { slots: [] }] as const);
  return beside([namedColumns(columns), without(relation, old)]);
}
