import { SluiceError } from '../../base/errors.ts';
import type { OlapConnection } from '../../connectors/connection.ts';
import { didYouMean } from '../../base/text/nearest.ts';
import type { Dimension, Measure, MetricsView } from '../../project/metrics-view.ts';
import { namesOf } from '../../project/names.ts';
import { displayNameOf } from '../../project/views/field-names.ts';
import { namesIn, authored, column, literal, select, type Expression, type Source } from '../../sql/tree.ts';
import { duckdbSyntax } from '../../sql/syntax.ts';
import { isTimeType, type Column, type LogicalType } from '../../base/values/result.ts';
import { viewError, probe, probeEach, type ProbeSubject, type ViewBuildContext } from './probe.ts';
import { findField, type ViewDimension, type ViewMeasure } from './view.ts';

type Placed = Pick<Dimension, 'name' | 'place'>;

export const aboutDimension = ({ name, place }: Placed): ProbeSubject => ({
  title: `dimension "${name}"`,
  place,
});
export const aboutMeasure = ({ name, place }: Placed): ProbeSubject => ({
  title: `measure "${name}"`,
  place,
});

/** Labels a measure for an error. If it names another measure, the hint is that it has forgotten `requires`. */
export function aboutAggregate(
  measure: Measure,
  { measures }: MetricsView,
  columns: readonly Column[],
): ProbeSubject {
  const other = namesIn(measure.expression, duckdbSyntax).find(
    (name) => findField(measures, name) && !findField(columns, name),
  );
  return {
    ...aboutMeasure(measure),
    hint: other && `To read the measure "${other}", list it under "requires".`,
  };
}

/** The view's dimensions with their SQL and types. The time column is one even if it is not listed. */
export async function buildDimensions(
  spec: MetricsView,
  from: Source,
  columns: readonly Column[],
  context: ViewBuildContext,
): Promise<ViewDimension[]> {
  const { timeseries } = spec;
  const declared =
    timeseries && !findField(spec.dimensions, timeseries)
      ? [timeColumn(spec, timeseries), ...spec.dimensions]
      : spec.dimensions;
  const dimensions = await Promise.all(
    declared.map(async (dimension) => ({
      ...dimension,
      unnest: dimension.unnest && !context.connection.dialect.explodesLists,
      sql: await dimensionSql(dimension, columns, context),
    })),
  );
  const types = await probeDimensions(context.connection, dimensions, from, aboutDimension);
  return dimensions.map((dimension, index) => {
    const type = valueType(dimension, types[index]?.type);
    if (dimension.type === 'time' && !isTimeType(type)) {
      const message = `dimension "${dimension.name}" has "type: time", but its type is ${type.kind}`;
      context.warn({ type: 'warning', message, place: dimension.place });
    }
    return { ...dimension, valueType: type };
  });
}

export function buildMeasures(
  measures: readonly Measure[],
  types: ReadonlyMap<string, LogicalType | undefined>,
): ViewMeasure[] {
  const built = new Map<Measure, ViewMeasure>();
  const build = (measure: Measure): ViewMeasure => {
    const known = built.get(measure);
    if (known) return known;
    const inputs = measure.requires.flatMap((name) => findField(measures, name) ?? []).map(build);
    const depth = Math.max(0, ...inputs.map((input) => input.depth + 1));
    const made = { ...measure, inputs, depth, valueType: types.get(measure.name) };
    built.set(measure, made);
    return made;
  };
  return measures.map(build);
}

/** Asks the engine for the types of dimensions. Grouping by them proves that they are not aggregates. */
export function probeDimensions<Field extends { readonly sql: Expression }>(
  connection: OlapConnection,
  dimensions: readonly Field[],
  from: Source,
  subjectOf: (dimension: Field) => ProbeSubject,
): Promise<readonly Column[]> {
  return probeEach(connection, dimensions, subjectOf, (some) =>
    select({ items: numbered(some.map((dimension) => dimension.sql)), from, groupBy: some.length }),
  );
}

/** Asks the engine for the types of measures. Grouping by a constant proves that they are aggregates. */
export async function probeMeasures(
  connection: OlapConnection,
  measures: readonly Measure[],
  from: Source,
  subjectOf: (measure: Measure) => ProbeSubject,
): Promise<readonly Column[]> {
  const columns = await probeEach(connection, measures, subjectOf, (some) =>
    select({
      items: numbered([literal(''), ...some.map((measure) => authored(measure.expression))]),
      from,
      groupBy: 1,
    }),
  );
  return columns.slice(1);
}

/**
 * Rill tries the measures grouped by all dimensions, so it builds one that reads a dimension's column outside any
 * aggregate. `error` is why the measures failed alone. It becomes a warning, or is thrown if they fail here too.
 */
export async function probeBesideDimensions(
  error: unknown,
  measures: readonly Measure[],
  dimensions: readonly ViewDimension[],
  from: Source,
  { connection, warn }: ViewBuildContext,
): Promise<readonly Column[]> {
  if (!(error instanceof SluiceError) || !error.place || dimensions.length === 0) throw error;
  const { message, place } = error;
  const items = numbered([
    ...dimensions.map(({ sql }) => sql),
    ...measures.map(({ expression }) => authored(expression)),
  ]);
  const columns = await probe(connection, { title: '', place }, () =>
    select({ items, from, groupBy: dimensions.length }),
  ).catch(() => {
    throw error;
  });
  warn({ type: 'warning', message, place });
  return columns.slice(dimensions.length);
}

function numbered(expressions: readonly Expression[]) {
  return expressions.map((expression, index) => ({ name: `__field_${index}`, expression }));
}

async function dimensionSql(
  dimension: Dimension,
  columns: readonly Column[],
  { connection, tableOf }: ViewBuildContext,
): Promise<Expression> {
  const value =
    dimension.expression === undefined
      ? columnOf(dimension, columns, connection)
      : authored(dimension.expression);
  const { lookup, place } = dimension;
  if (!lookup) return value;

  const path = lookup.table.split('.');
  const table = await tableOf({
    name: path.at(-1) ?? '',
    schema: path.at(-2),
    database: path.at(-3),
    connector: undefined,
    place,
  });
  const fallback = lookup.defaultExpression === undefined ? undefined : authored(lookup.defaultExpression);
  return connection.dialect.lookUp(value, { ...lookup, table, fallback });
}

function columnOf(dimension: Dimension, columns: readonly Column[], { dialect }: OlapConnection): Expression {
  const name = dimension.column ?? dimension.name;
  const found = findField(columns, name);
  if (found) return column(dialect.needsExactColumnCase ? name : found.name);
  const hint = didYouMean(name, namesOf(columns));
  throw viewError(aboutDimension(dimension), `the table has no column "${name}"${hint}`).with({
    missingColumn: name,
  });
}

function valueType(dimension: Dimension, type: LogicalType = { kind: 'unknown' }): LogicalType {
  const subject = aboutDimension(dimension);
  if (!dimension.unnest) return type;
  if (type.kind !== 'list') throw viewError(subject, `"unnest" needs a list, but its type is ${type.kind}`);
  return type.element;
}

export function timeColumn({ place }: Pick<MetricsView, 'place'>, name: string): Dimension {
  const unset = { expression: undefined, uri: undefined, lookup: undefined, smallestTimeGrain: undefined };
  return {
    ...unset,
    name,
    displayName: displayNameOf(name),
    column: name,
    type: undefined,
    unnest: false,
    place,
  };
}
