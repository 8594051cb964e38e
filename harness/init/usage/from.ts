import { stringType } from '../../../src/index.ts';
import type { From } from '../sql/tree.ts';
import { negate, type Condition } from './condition.ts';
import { valueOf } from './expressions.ts';
import { idName } from './names.ts';
import { beside, column, namedColumns, renamed, without, type Relation } from './relation.ts';
import { scopeOver, type Scope, type Source } from './scope.ts';
import { Table } from './table.ts';
import { anyOf, compare, constantOf, truth, unknown } from './value.ts';

interface Join {
  readonly type: string | undefined;
  /** The tables that are joined to. */
  readonly right: readonly Table[];
  readonly on: readonly Condition[];
}

/** Adds what a FROM clause names to `sources`, and gives its joins. */
export function addSources(from: From, sources: Source[], scope: Scope): Join[] {
  if (from.type === 'EMPTY') return [];
  if (!from.left || !from.right) {
    const source = {
      alias: from.alias ?? from.table_name,
      relation: renamed(sourceOf(from, scope), from.column_name_alias),
    };
    // An element may take its list's name.
    if (from.function?.function_name === 'unnest') sources.unshift(source);
    else sources.push(source);
    return [];
  }
  const joins = addSources(from.left, sources, scope);
  const before = [...sources];
  joins.push(...addSources(from.right, sources, scope));
  const side = (isLeft: boolean) =>
    beside(sources.filter((source) => before.includes(source) === isLeft).map(({ relation }) => relation));
  const [left, right] = [side(true), side(false)];
  const matches = (from.using_columns ?? []).map((name) => {
    const [a = unknown, b = unknown] = [left, right].map((relation) =>
      column(relation, name, scope.reading.guessing),
    );
    return compare(a, 'in', b);
  });
  const on = [...matches, truth(valueOf(from.condition, scope))].flatMap(({ whenTrue = [] }) => whenTrue);
  return [...joins, { type: from.join_type, right: right.leads, on }];
}

/** All that a row must meet. A LEFT JOIN whose key must be NULL is an anti-join. */
export function withJoins(joins: readonly Join[], filters: readonly Condition[]): Condition[] {
  const missing = ({ type, right, on }: Join) =>
    filters.filter((filter) => {
      const { slot } = filter;
      const isKey =
        idName.test(slot.name) || on.some((each) => each.other && [each.slot, each.other].includes(slot));
      return (
        type === 'LEFT' &&
        right.includes(slot.table) &&
        isKey &&
        filter.operator === 'in' &&
        filter.values[0] === null
      );
    });
  const ofJoins = joins.flatMap((join): readonly Condition[] => {
    if (join.type !== 'ANTI' && missing(join).length === 0) return join.on;
    return join.on.flatMap(({ slot, operator, other }) => {
      if (operator !== 'joins') return [];
      return negate(
        join.right.includes(other.table) ? { slot, operator, other } : { slot: other, operator, other: slot },
      );
    });
  });
  const nullKeys = joins.flatMap(missing);
  return [...ofJoins, ...filters.filter((filter) => !nullKeys.includes(filter))];
}

function sourceOf(from: From, scope: Scope): Relation {
  const { reading } = scope;
  if (from.table_name !== undefined) return reading.table(from.table_name);
  if (from.subquery) return reading.query(from.subquery.node, scope);
  if (from.values) return valuesOf(from.values, scope);
  if (from.source)
    return (from.unpivot_names ? unpivoted : pivoted)(from, sourceOf(from.source, scope), scope);
  const name = from.function?.function_name ?? '';
  if (!/^(unnest|range|generate_series|numbers)$/.test(name)) return reading.unnamedTable();
  return namedColumns([[name === 'numbers' ? 'number' : name, valueOf(from.function, scope)]]);
}

/** A VALUES list is a table whose rows are at hand. */
function valuesOf(list: NonNullable<From['values']>, scope: Scope): Relation {
  const values = list.map((row) => row.map((cell) => valueOf(cell, scope)));
  const columns = (values[0] ?? []).map((_, at) => ({ name: `col${at}`, type: stringType }));
  const table = new Table('VALUES', {
    columns,
    rows: values.map((row) => row.map((cell) => constantOf(cell) ?? null)),
  });
  const slots = columns.map(({ name }, at) => {
    const [slot, hint] = [table.slot(name), values[0]?.[at]?.hint];
    slot.kind = hint === 'number' ? 'integer' : hint === 'time' ? 'date' : (hint ?? 'string');
    return [name, { slots: [slot] }] as const;
  });
  return namedColumns(slots);
}

function pivoted({ pivots = [], aggregates = [] }: From, source: Relation, { reading }: Scope): Relation {
  const scope = scopeOver(reading, source);
  for (const aggregate of aggregates) valueOf(aggregate, scope);
  const headings = pivots.flatMap(({ pivot_expressions: [on] = [], entries = [] }) =>
    entries.flatMap(({ values: [value] = [] }) => {
      const heading = valueOf(value && { class: 'CONSTANT', type: '', value }, scope);
      compare(valueOf(on, scope), 'in', heading);
      return on ? [[String(constantOf(heading)), unknown] as const] : [];
    }),
  );
  return beside([namedColumns(headings), source]);
}

/** The name and the value are the unpivot's own columns, and the value stands for all that it stacks. */
function unpivoted(from: From, source: Relation, { reading }: Scope): Relation {
  const { entries = [], unpivot_names: labels = [] } = from.pivots?.[0] ?? {};
  const take = (name: string) => column(source, name, reading.guessing) ?? unknown;
  const stacked = entries.flatMap(({ values = [], star_expr: star }) => {
    if (!star) return values.map((each) => String(each?.value));
    const kept = star.exclude_list ?? [];
    kept.forEach(take);
    const rest = without(source, kept).names();
    return rest.length > 0 ? rest : ['column_a', 'column_b'];
  });
  const own = [
    ...labels.map((name) => [name, { ...unknown, hint: 'string' }] as const),
    ...(from.unpivot_names ?? []).map((name) => [name, anyOf(stacked.map(take))] as const),
  ];
  return beside([namedColumns(own), without(source, stacked)]);
}
