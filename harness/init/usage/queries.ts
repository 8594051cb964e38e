import type { Expression, Query } from '../sql/tree.ts';
import { valueOf } from './expressions.ts';
import { addSources, withJoins } from './from.ts';
import { beside, column, namedColumns, renamed, stacked, without, type Relation } from './relation.ts';
import { sourceNamed, type Scope, type Source } from './scope.ts';
import { truth, unknown, type Value } from './value.ts';

/** The columns that a query gives. On the way, it notes how the query uses those that it reads. */
export function relationOf(query: Query, around: Scope): Relation {
  const scope = withCommonTables(query, around);
  if (!query.left || !query.right) return selection(query, scope);
  const [top, bottom] = [relationOf(query.left, scope), relationOf(query.right, scope)];
  const union = stacked(top, bottom, query.setop_type === 'UNION_BY_NAME');
  // Both sides need the same columns, of the same kinds.
  for (const name of union.names()) union.find(name);
  return union;
}

function withCommonTables({ cte_map: tables }: Query, around: Scope): Scope {
  return (tables?.map ?? []).reduce((scope, { key, value: { query, aliases } }): Scope => {
    const bound = (relation: Relation): Scope => {
      const table = (name: string) =>
        name.toLowerCase() === key.toLowerCase() ? relation : scope.reading.table(name);
      return { ...scope, reading: { ...scope.reading, table } };
    };
    const start = query.node.type === 'RECURSIVE_CTE_NODE' ? query.node.left : undefined;
    const inner = start ? bound(renamed(relationOf(start, scope), aliases)) : scope;
    return bound(renamed(relationOf(query.node, inner), aliases));
  }, around);
}

function selection(query: Query, outer: Scope): Relation {
  const aliases = new Map<string, Value>();
  const sources: Source[] = [];
  const scope: Scope = { reading: outer.reading, sources, aliases, outer };
  const joins = query.from_table ? addSources(query.from_table, sources, scope) : [];
  const all = beside(sources.map(({ relation }) => relation));

  // A column that is named beside `a.*` is hardly one of a's.
  const isStarred = ({ alias }: Source) =>
    Number(alias !== undefined && (query.select_list ?? []).some((item) => item.relation_name === alias));
  sources.sort((a, b) => isStarred(a) - isStarred(b));

  const items = (query.select_list ?? []).map((item, position): Relation => {
    if (item.class === 'STAR') return star(item, all, scope);
    const value = valueOf(item, scope);
    if (item.alias) aliases.set(item.alias.toLowerCase(), value);
    return namedColumns([[item.alias ?? item.column_names?.at(-1) ?? `#${position}`, value]]);
  });
  const filters = [query.where_clause, query.having, query.qualify].map((filter) =>
    truth(valueOf(filter, scope)),
  );
  const conditions = withJoins(
    joins,
    filters.flatMap(({ whenTrue = [] }) => whenTrue),
  );
  const sorting = (query.modifiers ?? []).flatMap(({ orders = [], distinct_on_targets: keys = [] }) => [
    ...orders.map(({ expression }) => expression),
    ...keys,
  ]);
  for (const other of [...(query.group_expressions ?? []), ...sorting]) valueOf(other, scope);

  if (conditions.length > 0) scope.reading.filters.push(conditions);
  // A name that the list gives is never one to look for behind a star.
  const [stars, named] = [
    items.filter((item) => item.open.length > 0),
    items.filter((item) => item.open.length === 0),
  ];
  return beside(stars.length > 0 ? [...named, ...stars] : items, all.leads);
}

function star(item: Expression, all: Relation, scope: Scope): Relation {
  const {
    relation_name: alias,
    exclude_list: excluded = [],
    replace_list: replaced = [],
    rename_list: renames = [],
  } = item;
  const source = (alias === undefined ? all : sourceNamed(alias, scope)) ?? namedColumns([]);
  const need = (name: string) => column(source, name, scope.reading.guessing) ?? unknown;
  const dropped = [...excluded, ...replaced.map(({ key }) => key), ...renames.map(({ key }) => key.column)];
  dropped.forEach(need);
  const changed = [
    ...replaced.map(({ key, value }) => [key, valueOf(value, scope)] as const),
    ...renames.map(({ key, value }) => [value, need(key.column)] as const),
  ];
  return beside([without(source, dropped), namedColumns(changed)]);
}
