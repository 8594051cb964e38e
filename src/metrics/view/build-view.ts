import type { Column, LogicalType } from '../../base/values/result.ts';
import type { MetricsView, ParentView, TableSource, Rollup } from '../../project/metrics-view.ts';
import { namesOf, type Named } from '../../project/names.ts';
import { isPlainAggregate } from '../../project/views/measures.ts';
import { select } from '../../sql/tree.ts';
import { checkView } from './check-view.ts';
import {
  aboutAggregate,
  buildDimensions,
  buildMeasures,
  probeMeasures,
  probeBesideDimensions,
  probeDimensions,
} from './fields.ts';
import { reportFinerGrain, reportRefusals } from './refusals.ts';
import { selectFields } from './selector.ts';
import { viewError, probe, type ViewBuildContext } from './probe.ts';
import { findField, withInputs, type View, type ViewRollup } from './view.ts';
import { checkTimeZone } from '../../time/zone.ts';

const defaultTimestampsTtlMs = 5 * 60_000;

/** Checks each of a view's expressions against the engine; an error names the field and its line. */
export async function buildView(
  spec: MetricsView,
  source: TableSource,
  context: ViewBuildContext,
): Promise<View> {
  const { connection } = context;
  const table = await context.tableOf(source);
  const from = { relation: table };
  const subject = { title: `metrics view "${spec.name}"`, place: source.place };
  const columns = await probe(connection, subject, () => select({ items: '*', from }));

  const dimensions = await buildDimensions(spec, from, columns, context);
  const plain = spec.measures.filter(isPlainAggregate);
  const types = await probeMeasures(connection, plain, from, (measure) =>
    aboutAggregate(measure, spec, columns),
  ).catch((error: unknown) => probeBesideDimensions(error, plain, dimensions, from, context));
  const measures = buildMeasures(
    spec.measures,
    new Map(plain.map(({ name }, index) => [name, types[index]?.type])),
  );

  const timeDimension = spec.timeseries === undefined ? undefined : findField(dimensions, spec.timeseries);
  return finish(spec, context, {
    name: spec.name,
    place: spec.place,
    base: {
      name: source.name,
      table,
      columns: typesByName(columns),
      dataTimeRange: spec.dataTimeRange,
    },
    timeDimension,
    watermark: spec.watermark,
    smallestGrain: spec.smallestTimeGrain ?? (timeDimension?.valueType.kind === 'date' ? 'day' : 'second'),
    firstDayOfWeek: spec.firstDayOfWeek ?? 1,
    firstMonthOfYear: spec.firstMonthOfYear ?? 1,
    maxQueryTimeRange: spec.maxQueryTimeRange,
    timestampsTtlMs: spec.timestampsTtlMs ?? defaultTimestampsTtlMs,
    dimensions,
    measures,
    security: spec.security,
    lacksAccessAt: spec.lacksAccessAt,
    hideable: [...dimensions, ...measures].filter((field) => field !== timeDimension).map(({ name }) => name),
    rollups: [],
    annotations: [],
  });
}

/** Builds a view that has a parent. It takes some of the parent's fields, under the security rules of both. */
export async function deriveView(
  spec: MetricsView,
  link: ParentView,
  parent: View,
  context: ViewBuildContext,
): Promise<View> {
  const subject = { title: `metrics view "${spec.name}"`, place: link.place };
  const timeDimension =
    spec.timeseries === undefined ? parent.timeDimension : findField(parent.dimensions, spec.timeseries);
  if (spec.timeseries !== undefined && !timeDimension)
    throw viewError(subject, `its parent has no dimension "${spec.timeseries}"`);
  reportFinerGrain(spec.smallestTimeGrain, parent.smallestGrain, 'its parent', spec.place, context);
  const dimensions = await selectFields(link.dimensions, parent.dimensions, subject, context);
  const measures = await selectFields(link.measures, parent.measures, subject, context);

  return finish(spec, context, {
    name: spec.name,
    place: spec.place,
    base: { ...parent.base, dataTimeRange: spec.dataTimeRange },
    timeDimension,
    watermark: spec.watermark ?? parent.watermark,
    smallestGrain: spec.smallestTimeGrain ?? parent.smallestGrain,
    firstDayOfWeek: spec.firstDayOfWeek ?? parent.firstDayOfWeek,
    firstMonthOfYear: spec.firstMonthOfYear ?? parent.firstMonthOfYear,
    maxQueryTimeRange: spec.maxQueryTimeRange,
    timestampsTtlMs: spec.timestampsTtlMs ?? parent.timestampsTtlMs,
    dimensions:
      timeDimension && !dimensions.includes(timeDimension) ? [timeDimension, ...dimensions] : dimensions,
    measures,
    ...inheritedPolicy(spec, parent),
    hideable: [parent.timeDimension?.name ?? [], parent.hideable]
      .flat()
      .filter((name) => name !== timeDimension?.name),
    rollups: [],
    annotations: [],
  });
}

function typesByName(columns: readonly Column[]): Map<string, LogicalType> {
  return new Map(columns.map(({ name, type }) => [name.toLowerCase(), type]));
}

type ViewPolicy = Pick<View, 'security' | 'lacksAccessAt'>;

/** A view with a parent has the rules of both, except that its own access rules replace the parent's. */
export function inheritedPolicy(spec: MetricsView, parent: ViewPolicy): ViewPolicy {
  const hasOwnAccess = spec.security?.some((rule) => rule.type === 'access');
  const inherited = parent.security?.filter((rule) => rule.type !== 'access' || !hasOwnAccess);
  return {
    security: (inherited ?? spec.security) && [...(spec.security ?? []), ...(inherited ?? [])],
    lacksAccessAt: spec.security ? spec.lacksAccessAt : parent.lacksAccessAt,
  };
}

/** Checks a view and adds its rollups and annotations, all of which need its fields to be built first. */
async function finish(spec: MetricsView, context: ViewBuildContext, view: View): Promise<View> {
  await checkView(view, spec, context);
  await reportRefusals(view, spec, context);
  const rollups = await Promise.all(spec.rollups.map((rollup) => buildRollup(rollup, view, context)));
  const annotations = await Promise.all(
    spec.annotations.map(async ({ source, measures, place }) => {
      const subject = { title: `annotations "${source.name}"`, place };
      const selected = await selectFields(measures, view.measures, subject, context);
      const listed = measures.kind === 'names' ? measures.names : undefined;
      return {
        source,
        measures: namesOf(listed?.flatMap((name) => findField(selected, name) ?? []) ?? selected),
      };
    }),
  );
  return { ...view, rollups, annotations };
}

/** Checks that the view's own expressions run on the rollup's table, for each field that the rollup claims. */
async function buildRollup(rollup: Rollup, view: View, context: ViewBuildContext): Promise<ViewRollup> {
  const { connection } = context;
  const { source, place } = rollup;
  const subject = { title: `rollup "${source.name}"`, place };
  const time = view.timeDimension;
  if (!time) throw viewError(subject, 'the view has no timeseries');

  const table = await context.tableOf(source);
  const from = { relation: table, alias: view.base.table.path.at(-1) };
  const columns = await probe(connection, subject, () => select({ items: '*', from }));
  const dimensions = await selectFields(rollup.dimensions, view.dimensions, subject, context);
  // As in Rill, a selector finds only plain aggregates. Only Sluice lets a rollup name any other measure.
  const selected = await selectFields(rollup.measures, view.measures, subject, context);
  const measures = selected.filter((each) => rollup.measures.kind === 'names' || isPlainAggregate(each));

  const lacking = (kind: string) => (field: Named) => ({
    title: `${subject.title} lacks what the ${kind} "${field.name}" needs`,
    place,
  });
  await probeDimensions(connection, [...new Set([time, ...dimensions])], from, lacking('dimension'));
  await probeMeasures(connection, withInputs(measures).filter(isPlainAggregate), from, lacking('measure'));

  return {
    name: source.name,
    table,
    columns: typesByName(columns),
    dataTimeRange: rollup.dataTimeRange,
    place,
    grain: rollup.timeGrain,
    timeZone: checkTimeZone(rollup.timeZone ?? 'UTC'),
    dimensions: new Set(namesOf(dimensions)),
    measures: new Set(namesOf(measures)),
  };
}
