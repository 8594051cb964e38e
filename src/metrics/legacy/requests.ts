// The JSON form of Rill's query service, which alerts, reports and `legacy_metrics` use.
import { z } from 'zod';
import { isRecord } from '../../base/values/result.ts';

/** Properties for the `metrics` resolver, whose own schema then checks them. */
export type Properties = Record<string, unknown>;

/** The service takes each key in camel case or snake case, and any key may be left out. */
function message<Shape extends z.ZodRawShape>(shape: Shape) {
  const snakeCase = (key: string) => key.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);
  return z.preprocess(
    (data) =>
      isRecord(data)
        ? Object.fromEntries(
            Object.entries(data).flatMap(([key, value]) => (value === null ? [] : [[snakeCase(key), value]])),
          )
        : data,
    z.strictObject(shape).partial(),
  );
}

/** A constant such as `TIME_GRAIN_YEAR` becomes `year`. */
function constant(prefix: string) {
  return z
    .string()
    .regex(new RegExp(`^${prefix}[A-Z_]+$`), `write a constant in capitals that starts with ${prefix}`)
    .transform((text) =>
      text.endsWith('_UNSPECIFIED') ? undefined : text.slice(prefix.length).toLowerCase(),
    );
}

const text = z.string();
const grain = constant('TIME_GRAIN_');
const count = z.coerce.number().int();
const operatorNames: Readonly<Record<string, string>> = { like: 'ilike', nlike: 'nilike' };

/** A filter, with the names of the fields that it reads. */
interface LegacyFilter {
  readonly filter: Properties;
  readonly names: readonly string[];
}

const expression: z.ZodType<LegacyFilter> = z.lazy(() =>
  message({
    ident: text,
    val: z.unknown(),
    cond: message({ op: constant('OPERATION_'), exprs: z.array(expression) }),
    subquery: message({ dimension: text, measures: z.array(text), where: expression, having: expression }),
  }).transform(({ ident, val = null, cond, subquery }): LegacyFilter => {
    if (ident !== undefined) return { filter: { name: ident }, names: [ident] };
    if (cond) return joined(operatorNames[cond.op ?? ''] ?? cond.op, cond.exprs ?? []);
    if (!subquery) return { filter: { val }, names: [] };
    const { dimension = '', measures = [], where, having } = subquery;
    const selected = { dimension: { name: dimension }, measures: measures.map((name) => ({ name })) };
    return {
      filter: { subquery: { ...selected, where: where?.filter, having: having?.filter } },
      names: [dimension, ...measures, ...(where?.names ?? []), ...(having?.names ?? [])],
    };
  }),
);

export function joined(op: string | undefined, operands: readonly LegacyFilter[]): LegacyFilter {
  return {
    filter: { cond: { op, exprs: operands.map(({ filter }) => filter) } },
    names: operands.flatMap(({ names }) => names),
  };
}

const matches = z.array(message({ name: text, in: z.array(z.unknown()), like: z.array(text) }));

/** The older form of `where`. A row must match each entry of `include`, and none of `exclude`. */
const olderFilter = message({ include: matches, exclude: matches }).transform(
  ({ include = [], exclude = [] }) => {
    const testsOf = (entries: typeof include, [inList, like, join]: readonly string[]) =>
      entries.flatMap(({ name = '', in: listed = [], like: patterns = [] }) => {
        const test = (op: string | undefined, val: unknown) => ({
          filter: { cond: { op, exprs: [{ name }, { val }] } },
          names: [name],
        });
        const tests = [
          ...(listed.length > 0 ? [test(inList, listed)] : []),
          ...patterns.map((each) => test(like, each)),
        ];
        return tests.length > 0 ? joined(join, tests) : [];
      });
    const tests = [...testsOf(include, ['in', 'ilike', 'or']), ...testsOf(exclude, ['nin', 'nilike', 'and'])];
    return { where: tests.length > 0 ? joined('and', tests) : undefined };
  },
);

export const timeRange = message({
  start: text,
  end: text,
  expression: text,
  iso_duration: text,
  iso_offset: text,
  round_to_grain: grain,
  time_zone: text,
  time_dimension: text,
});

const dimension = message({ name: text, time_grain: grain, time_zone: text, alias: text });
const [ofMeasure, ofDimension] = [message({ measure: text }), message({ dimension: text })];

const measure = message({
  name: text,
  builtin_measure: constant('BUILTIN_MEASURE_'),
  builtin_measure_args: z.array(text),
  filter: expression,
  comparison_value: ofMeasure,
  comparison_delta: ofMeasure,
  comparison_ratio: ofMeasure,
  percent_of_total: ofMeasure,
  comparison_time: ofDimension,
  uri: ofDimension,
}).transform(({ name = '', builtin_measure: builtIn, builtin_measure_args: args, filter, ...computes }) => {
  const counted = builtIn && { [builtIn]: builtIn === 'count' || { dimension: args?.[0] } };
  return { name, filter, compute: Object.keys(computes).length > 0 ? computes : counted };
});

const sharedKeys = {
  instance_id: text,
  measures: z.array(measure),
  time_range: timeRange,
  comparison_time_range: timeRange,
  where: expression,
  filter: olderFilter,
  having: expression,
  limit: count,
  offset: count,
  priority: count,
  exact: z.boolean(),
  // Rill takes these two, and drops them from the query of an alert or a report.
  where_sql: text,
  having_sql: text,
};

export const aggregationRequest = message({
  ...sharedKeys,
  metrics_view: text,
  dimensions: z.array(dimension),
  sort: z.array(message({ name: text, desc: z.boolean() })),
  time_start: text,
  time_end: text,
  pivot_on: z.array(text),
  // These are dropped too.
  aliases: z.unknown(),
  fill_missing: z.boolean(),
  rows: z.boolean(),
});

export const comparisonRequest = message({
  ...sharedKeys,
  metrics_view_name: text,
  dimension,
  comparison_measures: z.array(text),
  sort: z.array(
    message({
      name: text,
      desc: z.boolean(),
      type: text,
      sort_type: constant('METRICS_VIEW_COMPARISON_MEASURE_TYPE_'),
    }),
  ),
  aliases: z.unknown(),
});
