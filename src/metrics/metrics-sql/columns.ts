import { didYouMean } from '../../base/text/nearest.ts';
import { namesOf } from '../../project/names.ts';
import { metricsSqlSyntax, quoteName } from '../../sql/syntax.ts';
import { grains, isGrain, type Grain } from '../../time/grain.ts';
import type { QueryDimension } from '../query.ts';
import { checkCase, findName, nearestName, errorAt, refuseHidden, type Compilation } from './scope.ts';
import type { CallNode, MetricsNode, MetricsSelect, MetricsItem, NameNode } from './tree.ts';

/** A dimension or measure of the view, under the name that the query's result gives it. */
export interface ResultField {
  readonly name: string;
  readonly role: 'dimension' | 'measure';
  readonly floor?: Floor | undefined;
}

interface Floor {
  readonly dimension: string;
  readonly grain: Grain;
}

export function selectedColumns(select: MetricsSelect, compilation: Compilation): ResultField[] {
  const columns = select.items.map((item) => columnOf(item, compilation));
  checkGroupBy(select.groupBy, columns, compilation);
  return columns;
}

export function queryDimension({ name, floor }: ResultField): QueryDimension {
  return floor ? { name, floor } : { name };
}

/** Finds the view's own field of that name, ignoring case. */
export function fieldNamed(written: NameNode, compilation: Compilation): ResultField | undefined {
  refuseHidden(written.name, compilation);
  const { dimensions, measures } = compilation.view;
  const name = findName([...dimensions, ...measures], written.name);
  if (name === undefined) return undefined;
  checkCase(written, name, compilation);
  return { name, role: dimensions.includes(name) ? 'dimension' : 'measure' };
}

/** The selected column that a name, or a repeat of its `date_trunc`, stands for. */
export function findSelected(
  key: MetricsNode,
  columns: readonly ResultField[],
  compilation: Compilation,
): ResultField | undefined {
  if (key.kind === 'name') {
    const name = findName(namesOf(columns), key.name);
    if (name !== undefined) checkCase(key, name, compilation);
    return columns.find((column) => column.name === name);
  }
  if (!isDateTrunc(key)) return undefined;
  const { dimension, grain } = floorOf(key, compilation);
  return columns.find(({ floor }) => floor?.dimension === dimension && floor.grain === grain);
}

/** The selected column that an item of GROUP BY or ORDER BY stands for, which may also be its position. */
export function columnFor(
  clause: string,
  key: MetricsNode,
  columns: readonly ResultField[],
  compilation: Compilation,
): ResultField {
  const position = key.kind === 'literal' && typeof key.value === 'number' ? key.value : undefined;
  const column = position === undefined ? findSelected(key, columns, compilation) : columns[position - 1];
  if (column) return column;

  if (key.kind !== 'name') {
    throw errorAt(
      compilation,
      key,
      `${clause} takes a selected column, or its position from 1 to ${columns.length}`,
    );
  }
  const hint = fieldNamed(key, compilation)
    ? '; add it to the select list'
    : nearestName(key.name, namesOf(columns));
  throw errorAt(compilation, key, `${clause} names "${key.name}", which is not selected${hint}`);
}

function columnOf({ expression, alias }: MetricsItem, compilation: Compilation): ResultField {
  if (isDateTrunc(expression)) {
    const { name, ...floor } = floorOf(expression, compilation);
    return { name: alias?.name ?? name, role: 'dimension', floor };
  }
  if (expression.kind !== 'name') {
    throw errorAt(
      compilation,
      expression,
      'only dimensions, measures and date_trunc(grain, time) can be selected',
    );
  }
  const field = fieldNamed(expression, compilation);
  if (!field) {
    const { dimensions, measures } = compilation.view;
    const problem = `selected column \`${expression.name}\` not found in dimensions/measures in metrics view`;
    throw errorAt(
      compilation,
      expression,
      problem + nearestName(expression.name, [...dimensions, ...measures]),
    ).with({ code: 'unknown_field' });
  }
  if (alias && alias.name !== field.name) {
    throw errorAt(compilation, alias, `"${field.name}" cannot be renamed; only date_trunc takes an alias`);
  }
  return field;
}

function isDateTrunc(expression: MetricsNode): expression is CallNode {
  return expression.kind === 'call' && expression.name === 'date_trunc';
}

/** Reads a `date_trunc`. `name` is what Rill calls its column if it has no alias. */
function floorOf(call: CallNode, compilation: Compilation): Floor & { name: string } {
  const [unit, time, extra] = call.args;
  if (unit?.kind !== 'literal' || typeof unit.value !== 'string' || time?.kind !== 'name' || extra) {
    throw errorAt(
      compilation,
      call,
      "date_trunc takes a grain and a time dimension, as in date_trunc('month', ordered_at)",
    );
  }
  const grain = unit.value.toLowerCase();
  if (!isGrain(grain)) {
    const hint = didYouMean(grain, grains) || `; the grains are ${grains.join(', ')}`;
    throw errorAt(compilation, unit, `unknown grain "${unit.value}"${hint}`);
  }
  refuseHidden(time.name, compilation);
  const { timeDimensions } = compilation.view;
  const dimension = findName(timeDimensions, time.name);
  if (dimension === undefined) {
    throw errorAt(
      compilation,
      time,
      `"${time.name}" is not a time dimension${nearestName(time.name, timeDimensions)}`,
    );
  }
  checkCase(time, dimension, compilation);
  return { dimension, grain, name: `DATE_TRUNC('${unit.value}', ${quoteName(dimension, metricsSqlSyntax)})` };
}

/** Rows are always grouped by the selected dimensions, so a GROUP BY that says otherwise cannot be honoured. */
function checkGroupBy(
  groupBy: MetricsSelect['groupBy'],
  columns: readonly ResultField[],
  compilation: Compilation,
): void {
  if (!groupBy || groupBy.items === 'all') return;
  const grouped = groupBy.items.map((key) => {
    const column = columnFor('GROUP BY', key, columns, compilation);
    if (column.role === 'measure')
      throw errorAt(compilation, key, `GROUP BY names the measure "${column.name}"`);
    return column.name;
  });
  const missing = columns.find((column) => column.role === 'dimension' && !grouped.includes(column.name));
  if (missing) {
    throw errorAt(
      compilation,
      groupBy,
      `GROUP BY must match the selected dimensions, and lacks "${missing.name}"`,
    );
  }
}
