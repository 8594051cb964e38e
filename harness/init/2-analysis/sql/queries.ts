import type { ExpressionNode, DuckDbQueryNode } from './parse-tree.ts';
import { asBranch, traceExpression } from './expressions.ts';
import { addSources, withJoins } from './from-clause.ts';
import {
  sideBySide,
  findOrAssume,
  namedColumns,
  withAliases,
  unionOf,
  withoutColumns,
  type TracedRelation,
} from './traced-relation.ts';
import { sourceNamed, type NameScope, type FromItem } from './name-scope.ts';
import { asCondition, unknown, type TracedValue } from './traced-value.ts';

/** The columns that a query gives. On the way, it notes how the query uses those that it reads. */
export function traceQuery(query: DuckDbQueryNode, around: NameScope): TracedRelation {
  const scope = withCommonTables(query, around);
  if (!query.left || !query.right) return selection(query, scope);
  const [top, bottom] = [traceQuery(query.left, scope), traceQuery(query.right, scope)];
  const union = unionOf(top, bottom, query.setop_type === 'UNION_BY_NAME');
  // Both sides need the same columns, of the same kinds.
  for (const name of union.names()) union.find(name);
  return union;
}

function withCommonTables({ cte_map: tables }: DuckDbQueryNode, around: NameScope): NameScope {
  return (tables?.map ?? []).reduce((scope, { key, value: { query, aliases } }): NameScope => {
    const bound = (relation: TracedRelation): NameScope => {
      const table = (name: string) =>
        name.toLowerCase() === key.toLowerCase() ? relation : scope.statement.table(name);
      return { ...scope, statement: { ...scope.statement, table } };
    };
    const start = query.node.type === 'RECURSIVE_CTE_NODE' ? query.node.left : undefined;
    const inner = start ? bound(withAliases(traceQuery(start, scope), aliases)) : scope;
    return bound(withAliases(traceQuery(query.node, inner), aliases));
  }, around);
}

function selection(query: DuckDbQueryNode, outer: NameScope): TracedRelation {
  const aliases = new Map<string, TracedValue>();
  const sources: FromItem[] = [];
  const scope: NameScope = { statement: outer.statement, sources, aliases, outer };
  const joins = query.from_table ? addSources(query.from_table, sources, scope) : [];
  const all = sideBySide(sources.map(({ relation }) => relation));

  // A column that is selected beside `a.*` is unlikely to be one of a's, so starred tables are tried last.
  const isStarred = ({ alias }: FromItem) =>
    Number(alias !== undefined && (query.select_list ?? []).some((item) => item.relation_name === alias));
  sources.sort((a, b) => isStarred(a) - isStarred(b));

  const items = (query.select_list ?? []).map((item, position): TracedRelation => {
    if (item.class === 'STAR') return star(item, all, scope);
    const value = asBranch(traceExpression(item, scope), scope);
    if (item.alias) aliases.set(item.alias.toLowerCase(), value);
    return namedColumns([[item.alias ?? item.column_names?.at(-1) ?? `#${position}`, value]]);
  });
  const filters = [query.where_clause, query.having, query.qualify].map((filter) =>
    asCondition(traceExpression(filter, scope)),
  );
  for (const field of traceExpression(query.qualify?.left?.partitions?.at(-1), scope).fields)
    field.isDeduplicated = true;
  const filterConditions = filters.flatMap(({ whenTrue = [] }) => whenTrue);
  const conditions = withJoins(joins, filterConditions);
  const sorting = (query.modifiers ?? []).flatMap(({ orders = [], distinct_on_targets: keys = [] }) => [
    ...orders.map(({ expression }) => expression),
    ...keys,
  ]);
  for (const other of [...(query.group_expressions ?? []), ...sorting]) traceExpression(other, scope);

  if (conditions.length > 0) scope.statement.filters.push(conditions);
  // Named columns go first, so that none of them is assumed to be behind a star.
  const stars = items.filter((item) => item.openTables.length > 0);
  const named = items.filter((item) => item.openTables.length === 0);
  return sideBySide(stars.length > 0 ? [...named, ...stars] : items, all.drivingTables);
}

function star(item: ExpressionNode, all: TracedRelation, scope: NameScope): TracedRelation {
  const { relation_name: alias, exclude_list: excluded = [] } = item;
  const { replace_list: replaced = [], rename_list: renames = [] } = item;
  const source = (alias === undefined ? all : sourceNamed(alias, scope)) ?? namedColumns([]);
  const need = (name: string) => findOrAssume(source, name, scope.statement.guessing) ?? unknown;
  const dropped = [...excluded, ...replaced.map(({ key }) => key), ...renames.map(({ key }) => key.column)];
  dropped.forEach(need);
  const changed = [
    ...replaced.map(({ key, value }) => [key, traceExpression(value, scope)] as const),
    ...renames.map(({ key, value }) => [value, need(key.column)] as const),
  ];
  return sideBySide([withoutColumns(source, dropped), namedColumns(changed)]);
}
