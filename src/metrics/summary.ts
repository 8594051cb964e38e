import { type Expression, sql } from '../sql/tree.ts';
import { grainLength } from '../time/grain.ts';
import { jsonType, type LogicalType, type Result, type Value } from '../base/values/result.ts';
import { boundsOf } from './time/bounds.ts';
import { baseScope } from './compile/compile.ts';
import { scan } from './compile/scan.ts';
import type { TimeRange } from './compile/scope.ts';
import { runSelect, visibleFields, type MetricsContext } from './context.ts';
import type { Grouping } from './plan/plan.ts';
import { holdsTimes, type ViewDimension } from './view/view.ts';

const maxTimeDimensions = 2;
const maxOtherDimensions = 15;

type DimensionSummary = Readonly<Record<string, Value>>;

/** Describes the visible dimensions in one row: bounds for times, and a sample of the last day for others. */
export async function summariseView(context: MetricsContext): Promise<Result> {
  const { view, policy } = context;
  const time = view.timeDimension;
  const rest = visibleFields(view.dimensions, policy).filter((dimension) => dimension !== time);
  const times = [...(time ? [time] : []), ...rest.filter(holdsTimes)].slice(0, maxTimeDimensions);
  const others = rest.filter((dimension) => !holdsTimes(dimension)).slice(0, maxOtherDimensions);
  for (const { place } of [...times, ...others])
    context.observer?.({ type: 'reached', what: 'dimension', place });

  const bounds = await Promise.all(times.map((dimension) => boundsOf(context, view.base, dimension)));
  const timeEntries = times.map((dimension, index) =>
    entry(dimension, { min_value: bounds[index]?.exact.min, max_value: bounds[index]?.exact.max }),
  );
  const lastDay = time &&
    bounds[0] && { dimension: time, start: bounds[0].max - grainLength.day, end: undefined };
  const otherEntries = await Promise.all(others.map((dimension) => sample(context, dimension, lastDay)));
  return {
    columns: [
      { name: 'dimensions', type: jsonType },
      { name: 'time_range', type: jsonType },
    ],
    rows: [[[...timeEntries, ...otherEntries], (time && timeEntries[0]) ?? { name: '', data_type: '' }]],
  };
}

async function sample(
  context: MetricsContext,
  dimension: ViewDimension,
  range: TimeRange | undefined,
): Promise<DimensionSummary> {
  const { dialect } = context.connection;
  const grouping: Grouping = { kind: 'grouping', key: dimension.name, dimension, grain: undefined };
  const statistics = (value: Expression) => [
    { name: '__rows', expression: sql`count(*)` },
    { name: '__values', expression: sql`count(${value})` },
    { name: '__min', expression: sql`min(${value})` },
    { name: '__max', expression: sql`max(${value})` },
    {
      name: '__example',
      expression: range ? dialect.earliest(value, range.dimension.sql) : sql`any_value(${value})`,
    },
  ];
  const select = scan(baseScope(context.view, context.policy, dialect), {
    side: { range },
    groupings: [grouping],
    items: (valueOf) => statistics(valueOf(grouping)),
  });
  const [rows, values, min, max, example] = (await runSelect(context, select)).rows[0] ?? [];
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
