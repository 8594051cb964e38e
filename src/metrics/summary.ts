import { isDeepStrictEqual } from 'node:util';
import { reportOf, type DifferenceId } from '../base/differences/register.ts';
import { sql } from '../sql/tree.ts';
import { grainLength } from '../time/grain.ts';
import { jsonType, type LogicalType, type Result, type Value } from '../base/values/result.ts';
import { boundsOf } from './time/bounds.ts';
import { baseScope } from './compile/compile.ts';
import { scan } from './compile/scan.ts';
import type { TimeRange } from './compile/scope.ts';
import { runSelect, type MetricsContext } from './context.ts';
import { noteUse, visibleFields } from './policy.ts';
import { holdsTimes, type ViewDimension } from './view/view.ts';

const maxTimeDimensions = 2;
const maxOtherDimensions = 15;

type DimensionSummary = Readonly<Record<string, Value>>;

/** Describes the visible dimensions in one row: bounds for times, and a sample of the last day for others. */
export async function summariseView(context: MetricsContext): Promise<Result> {
  const { view, policy, observer } = context;
  const time = view.timeDimension;
  for (const { name } of view.dimensions) if (policy.hiddenFields.has(name)) noteUse(policy, name);
  const visible = visibleFields(view.dimensions, policy).filter(
    ({ name }) => !policy.disputedFields?.has(name),
  );
  // A date counts as a time only if the view says so.
  const isTime = (each: ViewDimension) =>
    each === time ||
    (holdsTimes(each) && (each.type ? each.type === 'time' : each.valueType.kind !== 'date'));
  const times = visible.filter(isTime).slice(0, maxTimeDimensions);
  const others = visible.filter((dimension) => !isTime(dimension)).slice(0, maxOtherDimensions);
  for (const { place } of [...times, ...others]) observer?.({ type: 'reached', what: 'dimension', place });
  if (others.length > 0) policy.filterFaults?.forEach((report) => observer?.(report));

  const bounds = await Promise.all(times.map((dimension) => boundsOf(context, view.base, dimension)));
  const timeEntries = times.map((dimension, index) =>
    entry(dimension, { min_value: bounds[index]?.exact.min, max_value: bounds[index]?.exact.max }),
  );
  const own = times.findIndex((dimension) => dimension === time);
  const latest = bounds[own]?.max;
  const lastDay =
    time && latest !== undefined
      ? { dimension: time, start: latest - grainLength.day, end: undefined }
      : undefined;
  const otherEntries = await Promise.all(others.map((dimension) => sample(context, dimension, lastDay)));
  return {
    columns: [
      { name: 'dimensions', type: jsonType },
      { name: 'time_range', type: jsonType },
    ],
    rows: [[[...timeEntries, ...otherEntries], timeEntries[own] ?? { name: '', data_type: '' }]],
  };
}

/** Samples a dimension's values as they stand in the table, so a list counts as one value. */
async function sample(
  context: MetricsContext,
  dimension: ViewDimension,
  range: TimeRange | undefined,
): Promise<DimensionSummary> {
  const { dialect } = context.connection;
  const { name, valueType, unnest } = dimension;
  const value = valueType.kind === 'date' && !unnest ? dialect.asTimestamp(dimension.sql) : dimension.sql;
  const anyValue = sql`any_value(${value})`;
  const [least, greatest] = dialect.extremes?.(value) ?? [sql`min(${value})`, sql`max(${value})`];
  const select = scan(baseScope(context.view, context.policy, dialect), {
    side: { range },
    items: () => [
      { name: '__rows', expression: sql`count(*)` },
      { name: '__values', expression: sql`count(${value})` },
      { name: '__min', expression: least },
      { name: '__max', expression: greatest },
      { name: '__example', expression: range ? dialect.earliest(value, range.dimension.sql) : anyValue },
      { name: '__any', expression: anyValue },
    ],
  });
  const [rows, values, min, max, example, any] = (await runSelect(context, select)).rows[0] ?? [];

  const report = (id: DifferenceId) => context.observer?.(reportOf(id, undefined, `"${name}"`));
  if (values && valueType.kind === 'decimal') report('summary-decimal');
  if (values && !isDeepStrictEqual(example, any)) report('summary-example');
  if (rows !== values && dialect.rillMissesSummaryNulls) report('summary-nulls');
  // Over no values, an engine may give the type's default where it should give NULL.
  const found = values ? { min_value: min, max_value: max, example_value: example } : {};
  return entry(dimension, { ...found, has_nulls: rows === values ? null : true });
}

function entry(
  { name, valueType }: ViewDimension,
  facts: Readonly<Record<string, Value | undefined>>,
): DimensionSummary {
  const known = Object.entries(facts).flatMap(([key, value]) =>
    value == null ? [] : [[key, value] as const],
  );
  return { name, data_type: `CODE_${typeCode(valueType)}`, ...Object.fromEntries(known) };
}

function typeCode(type: LogicalType): string {
  if (type.kind === 'integer') return `${type.signed ? '' : 'U'}INT${type.bits}`;
  if (type.kind === 'float') return `FLOAT${type.bits}`;
  const renamed: Partial<Record<LogicalType['kind'], string>> = {
    boolean: 'BOOL',
    list: 'ARRAY',
    unknown: 'UNSPECIFIED',
  };
  return renamed[type.kind] ?? type.kind.toUpperCase();
}
