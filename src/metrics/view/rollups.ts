import type { Rollup } from '../../project/metrics-view.ts';
import { namesOf, type Named } from '../../project/names.ts';
import { select } from '../../sql/tree.ts';
import { checkTimeZone } from '../../time/zone.ts';
import { isPlainAggregate, probeDimensions, probeMeasures } from './fields.ts';
import { selectFields } from './selector.ts';
import { viewError, probe, type ViewBuildContext } from './probe.ts';
import { type View, type ViewRollup, withInputs } from './view.ts';

/** Checks that the view's own expressions run on the rollup's table, for each field that the rollup claims. */
export async function buildRollup(
  rollup: Rollup,
  view: View,
  context: ViewBuildContext,
): Promise<ViewRollup> {
  const { connection } = context;
  const { source, place } = rollup;
  const subject = { title: `rollup "${source.name}"`, place };
  const time = view.timeDimension;
  if (!time) throw viewError(subject, 'the view has no timeseries');

  const table = await context.tableOf(source);
  const from = { relation: table, alias: view.base.table.path.at(-1) };
  const columns = await probe(connection, subject, () => select({ items: '*', from }));
  const dimensions = await selectFields(rollup.dimensions, view.dimensions, subject, context);
  const measures = await selectFields(rollup.measures, view.measures, subject, context);

  const lacking = (kind: string) => (field: Named) => ({
    title: `${subject.title} lacks what the ${kind} "${field.name}" needs`,
    place,
  });
  await probeDimensions(connection, [...new Set([time, ...dimensions])], from, lacking('dimension'));
  await probeMeasures(connection, withInputs(measures).filter(isPlainAggregate), from, lacking('measure'));

  return {
    name: source.name,
    table,
    columns: new Set(columns.map((column) => column.name.toLowerCase())),
    dataTimeRange: rollup.dataTimeRange,
    place,
    grain: rollup.timeGrain,
    timeZone: checkTimeZone(rollup.timeZone ?? 'UTC'),
    dimensions: new Set(namesOf(dimensions)),
    measures: new Set(namesOf(measures)),
  };
}
