// Finds what Sluice builds and Rill does not, where that takes the columns of the view's tables to tell.
import { nameOf, significantTokens } from '../../sql/tokens.ts';
import { reportOf } from '../../base/differences/register.ts';
import type { Place, SluiceError, SourceText } from '../../base/errors.ts';
import type { LogicalType } from '../../base/values/result.ts';
import { exists, lineageOf, usesManagedDatabase } from '../../project/lookup.ts';
import type { Annotation, Dimension, Measure, MetricsView } from '../../project/metrics-view.ts';
import { namesOf, sameName } from '../../project/names.ts';
import { isPlainAggregate } from '../../project/views/measures.ts';
import { inheritanceDifferences } from '../../project/views/parent.ts';
import type { Syntax } from '../../sql/syntax.ts';
import { tablesRead } from '../../sql/table-references.ts';
import { select } from '../../sql/tree.ts';
import { grains, type Grain } from '../../time/grain.ts';
import { faultOf, probe, type ViewBuildContext } from './probe.ts';
import type { View } from './view.ts';

const measureKinds: readonly LogicalType['kind'][] = [
  'integer',
  'float',
  'decimal',
  'boolean',
  'interval',
  'unknown',
];

/** Whether a field other than this dimension reads the column of its name, with no table in front. */
function isReadByOthers(own: Dimension, spec: MetricsView, { connection }: ViewBuildContext): boolean {
  const others = spec.dimensions.filter(({ name }) => name !== own.name);
  return (
    others.some(({ column }) => sameName(column ?? '', own.name)) ||
    [...others, ...spec.measures.filter(isPlainAggregate)].some(({ expression = '' }) =>
      readsBareColumn(expression, own.name, connection.syntax),
    )
  );
}

export function readsBareColumn(sql: string, column: string, syntax: Syntax): boolean {
  const tokens = significantTokens(sql, syntax);
  return tokens.some((token, at) => sameName(nameOf(token) ?? '', column) && tokens[at - 1]?.text !== '.');
}

export async function reportRefusals(
  view: View,
  spec: MetricsView,
  context: ViewBuildContext,
): Promise<void> {
  const { warn, project } = context;
  const time = view.timeDimension;
  // Rill judges the view's grain by the column of the time dimension's name, if the table has one.
  const isOnDates =
    time && (view.base.columns.get(time.name.toLowerCase()) ?? time.valueType).kind === 'date';
  // A parent's fields were reported when it was built.
  if (!spec.parent) {
    for (const measure of view.measures) reportMeasureType(measure, measure.valueType, context);
    for (const dimension of view.dimensions) {
      const { name, place, valueType, smallestTimeGrain, unnest, column } = dimension;
      const stated = [
        valueType.kind === 'date' ? smallestTimeGrain : undefined,
        isOnDates && name === time.name ? spec.smallestTimeGrain : undefined,
      ];
      for (const grain of stated) reportFinerGrain(grain, 'day', `the date "${name}"`, place, context);
      if (unnest && column !== undefined && !sameName(column, name)) warn(reportOf('unnest-renamed', place));
      else if (
        unnest &&
        view.base.columns.has(name.toLowerCase()) &&
        isReadByOthers(dimension, spec, context)
      )
        warn(reportOf('unnest-ambiguous', place));
    }
  } else if (isOnDates && time.valueType.kind === 'date') {
    reportFinerGrain(view.smallestGrain, 'day', `the date "${time.name}"`, spec.place, context);
  }
  inheritanceDifferences(lineageOf(project, spec), view).forEach(warn);
  const stated = spec.parent ? view.smallestGrain : spec.smallestTimeGrain;
  for (const { timeGrain, place } of spec.rollups)
    reportFinerGrain(timeGrain, stated, 'the view', place, context);
  for (const annotation of spec.annotations) await reportAnnotationColumns(annotation, context);
  if (spec.cache.triedAtBuild) await reportCacheKey(spec.cache.triedAtBuild, context);
}

async function reportCacheKey(keySql: SourceText, context: ViewBuildContext): Promise<void> {
  const { connection, tableOf, warn } = context;
  const [text, place] = [keySql.text, keySql.placeAt(0)];
  const where = { connector: undefined, database: undefined, schema: undefined, place };
  const build = (name: string) => tableOf({ name, ...where });
  // A model that does not build here says nothing about the query.
  if (await faultOf(Promise.all(tablesRead(text, connection.syntax).map(build)))) return;
  const fault = await faultOf(
    connection.describe(text).then(({ length }) => {
      if (length > 1) warn(reportOf('cache-key-fails', place, `it gives ${length} columns`));
    }),
  );
  if (fault && failsInProduction(fault, context))
    warn(reportOf('cache-key-fails', place, fault.message.split('\n')[0]));
}

/** A table that is missing in a test may be there in production, unless Rill manages the database. */
function failsInProduction({ code }: SluiceError, { project, connection }: ViewBuildContext): boolean {
  return (
    code !== 'missing_data' || (usesManagedDatabase(project) && connection.name === project.olapConnector)
  );
}

export function reportMeasureType(
  { name, place }: Measure,
  type: LogicalType | undefined,
  { warn }: ViewBuildContext,
): void {
  if (type && !measureKinds.includes(type.kind))
    warn(reportOf('measure-not-a-number', place, `the type of the measure "${name}" is ${type.kind}`));
}

/** Reports a grain that is finer than the finest one that `holder` has. */
export function reportFinerGrain(
  grain: Grain | undefined,
  finest: Grain | undefined,
  holder: string,
  place: Place,
  { warn }: ViewBuildContext,
): void {
  if (grain && finest && grains.indexOf(grain) < grains.indexOf(finest))
    warn(reportOf('grain-too-fine', place, `the grain is ${grain}, and ${holder} has none below ${finest}`));
}

async function reportAnnotationColumns(
  { source, place }: Annotation,
  context: ViewBuildContext,
): Promise<void> {
  const { connection, project, tableOf, warn } = context;
  if ((source.connector ?? connection.name) !== connection.name) return;
  const fault = await faultOf(
    tableOf(source).then(async (relation) => {
      const columns = await probe(connection, { title: source.name, place }, () =>
        select({ items: '*', from: { relation } }),
      );
      for (const name of ['time', 'description'].filter((each) => !namesOf(columns).includes(each)))
        warn(reportOf('annotation-table', place, `"${source.name}" has no column "${name}"`));
    }),
  );
  if (
    fault?.code === 'missing_data' &&
    failsInProduction(fault, context) &&
    !exists(project, 'model', source.name)
  )
    warn(reportOf('annotation-table', place, `no model makes the table "${source.name}"`));
}
