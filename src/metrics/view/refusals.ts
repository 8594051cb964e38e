// Finds what Sluice builds and Rill does not, where that takes the columns of the view's tables to tell.
import { nameOf, significantTokens } from '../../sql/tokens.ts';
import { reportOf } from '../../base/differences/register.ts';
import type { Place } from '../../base/errors.ts';
import type { LogicalType } from '../../base/values/result.ts';
import type { Annotation, Measure, MetricsView } from '../../project/metrics-view.ts';
import { namesOf, sameName } from '../../project/names.ts';
import { droppedPolicyFields } from '../../project/views/policy-names.ts';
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

function isReadByExpression(column: string, spec: MetricsView, { connection }: ViewBuildContext): boolean {
  const { syntax } = connection;
  const tokens = [...spec.dimensions, ...spec.measures].flatMap(({ expression }) =>
    significantTokens(expression ?? '', syntax),
  );
  return tokens.some((token, at) => sameName(nameOf(token) ?? '', column) && tokens[at - 1]?.text !== '.');
}

export async function reportRefusals(
  view: View,
  spec: MetricsView,
  context: ViewBuildContext,
): Promise<void> {
  const { warn, connection } = context;
  // A parent's fields were reported when it was built.
  if (!spec.parent) {
    for (const measure of view.measures) reportMeasureType(measure, measure.valueType, context);
    for (const { name, place, valueType, smallestTimeGrain, unnest, column } of view.dimensions) {
      const stated = [
        smallestTimeGrain,
        name === view.timeDimension?.name ? spec.smallestTimeGrain : undefined,
      ];
      for (const grain of valueType.kind === 'date' ? stated : [])
        reportFinerGrain(grain, 'day', `the date "${name}"`, place, context);
      if (unnest && column !== undefined && !view.base.columns.has(name.toLowerCase()))
        warn(reportOf('unnest-renamed', place));
      else if (unnest && column !== undefined && isReadByExpression(name, spec, context))
        warn(reportOf('unnest-ambiguous', place));
    }
  }
  for (const report of droppedPolicyFields(spec, view.security, [...view.dimensions, ...view.measures]))
    warn(report);
  const stated = spec.parent ? view.smallestGrain : spec.smallestTimeGrain;
  for (const { timeGrain, place } of spec.rollups)
    reportFinerGrain(timeGrain, stated, 'the view', place, context);
  for (const annotation of spec.annotations) await reportAnnotationColumns(annotation, context);

  const keySql = spec.cache.triedAtBuild;
  const fault = keySql && (await faultOf(connection.describe(keySql.text)));
  // A table that is missing in a test may well be there in production.
  if (keySql && fault && fault.code !== 'missing_data')
    warn(reportOf('cache-key-fails', keySql.placeAt(0), fault.message.split('\n')[0]));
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
  const { connection, tableOf, warn } = context;
  if ((source.connector ?? connection.name) !== connection.name) return;
  // A table that cannot be read fails only a request for its annotations, as it may just lack a fixture.
  await faultOf(
    tableOf(source).then(async (relation) => {
      const columns = await probe(connection, { title: source.name, place }, () =>
        select({ items: '*', from: { relation } }),
      );
      for (const name of ['time', 'description'].filter((each) => !namesOf(columns).includes(each)))
        warn(reportOf('annotation-table', place, `"${source.name}" has no column "${name}"`));
    }),
  );
}
