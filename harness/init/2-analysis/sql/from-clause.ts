import { stringType } from '../../../../src/base/index.ts';
import type { FromNode } from './parse-tree.ts';
import { negate, type RowCondition } from '../conditions.ts';
import { traceExpression } from './expressions.ts';
import { idName, SourceTable } from '../source-table.ts';
import { sideBySide, findOrAssume, namedColumns, withAliases, withoutColumns } from './traced-relation.ts';
import type { TracedRelation } from './traced-relation.ts';
import { scopeOver, type NameScope, type FromItem } from './name-scope.ts';
import { anyOf, compare, constantOf, asCondition, ofKind, unknown } from './traced-value.ts';

interface Join {
  readonly type: string | undefined;
  readonly right: readonly SourceTable[];
  readonly on: readonly RowCondition[];
}

export function addSources(from: FromNode, sources: FromItem[], scope: NameScope): Join[] {
  if (from.type === 'EMPTY') return [];
  if (!from.left || !from.right) {
    const source = {
      alias: from.alias ?? from.table_name,
      relation: withAliases(sourceOf(from, scope), from.column_name_alias),
    };
    // An element may have the same name as its list, so it is looked up first.
    if (from.function?.function_name === 'unnest') sources.unshift(source);
    else sources.push(source);
    return [];
  }
  const joins = addSources(from.left, sources, scope);
  const before = [...sources];
  joins.push(...addSources(from.right, sources, scope));
  const side = (isLeft: boolean) =>
    sideBySide(
      sources.filter((source) => before.includes(source) === isLeft).map(({ relation }) => relation),
    );
  const [left, right] = [side(true), side(false)];
  const matches = (from.using_columns ?? []).map((name) => {
    const [a = unknown, b = unknown] = [left, right].map((relation) =>
      findOrAssume(relation, name, scope.statement.guessing),
    );
    return compare(a, 'in', b);
  });
  const on = [...matches, asCondition(traceExpression(from.condition, scope))].flatMap(
    ({ whenTrue = [] }) => whenTrue,
  );
  return [...joins, { type: from.join_type, right: right.drivingTables, on }];
}

/** Combines the conditions of the joins and the filters. A LEFT JOIN whose key must be NULL is an anti-join. */
export function withJoins(joins: readonly Join[], filters: readonly RowCondition[]): RowCondition[] {
  const missing = ({ type, right, on }: Join) =>
    filters.filter((filter) => {
      const { field } = filter;
      const isKey =
        idName.test(field.name) || on.some((each) => each.other && [each.field, each.other].includes(field));
      const mustBeNull = filter.operator === 'in' && filter.values[0] === null;
      return type === 'LEFT' && right.includes(field.table) && isKey && mustBeNull;
    });
  const ofJoins = joins.flatMap((join): readonly RowCondition[] => {
    if (join.type !== 'ANTI' && missing(join).length === 0) return join.on;
    return join.on.flatMap(({ field, operator, other }) => {
      if (operator !== 'joins') return [];
      return negate(
        join.right.includes(other.table)
          ? { field, operator, other }
          : { field: other, operator, other: field },
      );
    });
  });
  const nullKeys = joins.flatMap(missing);
  return [...ofJoins, ...filters.filter((filter) => !nullKeys.includes(filter))];
}

function sourceOf(from: FromNode, scope: NameScope): TracedRelation {
  const { statement } = scope;
  if (from.table_name !== undefined) return statement.table(from.table_name);
  if (from.subquery) return statement.query(from.subquery.node, scope);
  if (from.values) return valuesOf(from.values, scope);
  if (from.source)
    return (from.unpivot_names ? unpivoted : pivoted)(from, sourceOf(from.source, scope), scope);
  const name = from.function?.function_name ?? '';
  if (!/^(unnest|range|generate_series|numbers)$/.test(name)) return statement.unnamedTable();
  return namedColumns([[name === 'numbers' ? 'number' : name, traceExpression(from.function, scope)]]);
}

/** A VALUES list counts as a table with known rows. */
function valuesOf(list: NonNullable<FromNode['values']>, scope: NameScope): TracedRelation {
  const values = list.map((row) => row.map((cell) => traceExpression(cell, scope)));
  const columns = (values[0] ?? []).map((_, at) => ({ name: `col${at}`, type: stringType }));
  const table = new SourceTable('VALUES', {
    knownRows: { columns, rows: values.map((row) => row.map((cell) => constantOf(cell) ?? null)) },
  });
  const fields = columns.map(({ name }, at) => {
    const [field, hint] = [table.field(name), values[0]?.[at]?.hint];
    field.kind = hint === 'number' ? 'integer' : hint === 'time' ? 'date' : (hint ?? 'string');
    return [name, { fields: [field] }] as const;
  });
  return namedColumns(fields);
}

function pivoted(
  { pivots = [], aggregates = [] }: FromNode,
  source: TracedRelation,
  { statement }: NameScope,
): TracedRelation {
  const scope = scopeOver(statement, source);
  for (const aggregate of aggregates) traceExpression(aggregate, scope);
  const headings = pivots.flatMap(({ pivot_expressions: [on] = [], entries = [] }) =>
    entries.flatMap(({ values: [value] = [] }) => {
      const heading = traceExpression(value && { class: 'CONSTANT', type: '', value }, scope);
      compare(traceExpression(on, scope), 'in', heading);
      return on ? [[String(constantOf(heading)), unknown] as const] : [];
    }),
  );
  return sideBySide([namedColumns(headings), source]);
}

/** An UNPIVOT adds a name column and a value column, and a use of the value counts for every stacked column. */
function unpivoted(from: FromNode, source: TracedRelation, { statement }: NameScope): TracedRelation {
  const { entries = [], unpivot_names: labels = [] } = from.pivots?.[0] ?? {};
  const take = (name: string) => findOrAssume(source, name, statement.guessing) ?? unknown;
  const stacked = entries.flatMap(({ values = [], star_expr: star }) => {
    if (!star) return values.map((each) => String(each?.value));
    const kept = star.exclude_list ?? [];
    kept.forEach(take);
    const rest = withoutColumns(source, kept).names();
    return rest.length > 0 ? rest : ['column_a', 'column_b'];
  });
  const own = [
    ...labels.map((name) => [name, ofKind('string')] as const),
    ...(from.unpivot_names ?? []).map((name) => [name, anyOf(stacked.map(take))] as const),
  ];
  return sideBySide([namedColumns(own), withoutColumns(source, stacked)]);
}
