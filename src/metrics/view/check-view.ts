import type { MetricsView } from '../../project/metrics-view.ts';
import { namesIn, authored, select, sql } from '../../sql/tree.ts';
import { compile, baseScope } from '../compile/compile.ts';
import { requiredDimensions } from '../plan/checks.ts';
import { planQuery } from '../plan/plan-query.ts';
import { noPolicy } from '../policy.ts';
import type { MetricsQuery } from '../query.ts';
import { isPlainAggregate } from '../../project/views/measures.ts';
import { aboutDimension, aboutMeasure } from './fields.ts';
import { faultOf, viewError, probe, type ProbeSubject, type ViewBuildContext } from './probe.ts';
import { reportMeasureType } from './refusals.ts';
import {
  findField,
  holdsTimes,
  type View,
  type ViewDimension,
  type ViewMeasure,
  withInputs,
} from './view.ts';

type Selection = Pick<MetricsQuery, 'dimensions' | 'measures'>;

const onlyInputs =
  'A measure with "requires" is computed from those measures, once they are aggregated. It cannot read the table.';

/** Checks the expressions that have a meaning only in the whole view, each by the smallest query that reads it. */
export async function checkView(view: View, spec: MetricsView, context: ViewBuildContext): Promise<void> {
  const { connection, warn } = context;
  // Rill builds a view with such a fault, and fails only the queries that meet it.
  const tolerate = async (probing: Promise<unknown>) => {
    const fault = await faultOf(probing);
    if (fault) warn({ type: 'warning', message: fault.message, place: fault.place });
  };
  const { dialect } = connection;
  const { timeDimension: time, watermark } = view;
  if (time && !holdsTimes(time)) {
    const problem = `the timeseries must be a date or a timestamp, but its type is ${time.valueType.kind}`;
    throw viewError(aboutDimension(time), problem);
  }
  if (watermark !== undefined) {
    // The engine accepts the watermark beside a count only if it is an aggregate.
    const items = [
      { name: '__rows', expression: sql`count(*)` },
      { name: '__watermark', expression: dialect.asTimestamp(authored(watermark)) },
    ];
    await tolerate(
      probe(connection, { title: 'watermark', place: spec.place }, () =>
        select({ items, from: { relation: view.base.table } }),
      ),
    );
  }
  // A parent's fields were checked when it was built.
  if (spec.parent) return;

  const ask = (subject: ProbeSubject, selection: () => Selection) =>
    probe(connection, subject, () => {
      const plan = planQuery(
        { view: view.name, sort: [], ...selection() },
        { view, policy: noPolicy, dialect },
      );
      return compile(plan, baseScope(view, noPolicy, dialect));
    });
  const composed = view.measures.filter(
    (measure) => !isPlainAggregate(measure) || measure.treatNullsAs !== undefined,
  );
  for (const measure of composed.sort((a, b) => a.depth - b.depth)) {
    const hint = measure.requires.length > 0 ? onlyInputs : undefined;
    const columns = await ask({ ...aboutMeasure(measure), hint }, () => measureAlone(view, measure));
    if (!isPlainAggregate(measure))
      reportMeasureType(measure, findField(columns, measure.name)?.type, context);
  }
  // On some engines Rill's SQL lets a uri read its dimension by name. Ours cannot, but the view is valid.
  const readsAlias = ({ name, uri = '' }: ViewDimension) =>
    dialect.aliasesShadowColumns &&
    !view.base.columns.has(name.toLowerCase()) &&
    namesIn(uri, dialect.syntax).includes(name);
  for (const dimension of view.dimensions.filter((each) => each.uri !== undefined && !readsAlias(each)))
    await tolerate(
      ask({ title: `the uri of dimension "${dimension.name}"`, place: dimension.place }, () =>
        uriAlone(dimension),
      ),
    );
}

function measureAlone(view: View, measure: ViewMeasure): Selection {
  const required = withInputs([measure]).flatMap((each) => requiredDimensions(view, each));
  const dimensions = required.map(({ name, grain }) => {
    const floor =
      grain ??
      (name === view.timeDimension?.name && !required.some((each) => each.grain) ? 'day' : undefined);
    return floor ? { name: `${name} by ${floor}`, floor: { dimension: name, grain: floor } } : { name };
  });
  const unique = new Map(dimensions.map((dimension) => [dimension.name, dimension]));
  return { dimensions: [...unique.values()], measures: [{ name: measure.name }] };
}

function uriAlone({ name }: ViewDimension): Selection {
  return { dimensions: [{ name }], measures: [{ name: '__uri', compute: { kind: 'uri', dimension: name } }] };
}
