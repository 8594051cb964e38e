import { z } from 'zod';
import { didYouMean } from '../base/text/nearest.ts';
import { grains } from '../time/grain.ts';
import { isRfc3339, parseExactInstant } from '../time/instant.ts';
import { Decimal, isRecord, type Value } from '../base/values/result.ts';
import {
  type Compute,
  type Filter,
  type MetricsQuery,
  operators,
  type QueryDimension,
  type QueryMeasure,
  type QueryTimeRange,
  type Spine,
} from './query.ts';

/** Rill's clients write a key that is not set as null or as empty text. */
export function optional<T extends z.ZodType>(schema: T) {
  return z.preprocess((value) => (value === null || value === '' ? undefined : value), schema.optional());
}

function oneOf<const Word extends string>(what: string, words: readonly Word[]) {
  return z.string().transform((text, context) => {
    const word = words.find((each) => each === text.toLowerCase());
    if (word) return word;
    context.addIssue(
      `unknown ${what} "${text}"${didYouMean(text, words) || `; use one of ${words.join(', ')}`}`,
    );
    return z.NEVER;
  });
}

export const grainSchema = oneOf('grain', grains);

export const countSchema = z.preprocess(
  (value) =>
    typeof value === 'bigint' || (typeof value === 'string' && /^\d+$/.test(value)) ? Number(value) : value,
  z.int().min(0),
);

const instantSchema = z.string().transform((given, context) => {
  // Rill takes an hour of one digit.
  const text = given.replace(/T(?=\d:)/, 'T0');
  const instant = parseExactInstant(text);
  if (instant !== undefined || text === '') return { instant, loose: !isRfc3339(text) };
  context.addIssue(`"${given}" is not a time; write it as 2024-01-31T09:00:00Z`);
  return z.NEVER;
});

export const timeRangeSchema = z
  .strictObject({
    start: instantSchema.nullish(),
    end: instantSchema.nullish(),
    expression: optional(z.string()),
    iso_duration: optional(z.string()),
    iso_offset: optional(z.string()),
    round_to_grain: optional(grainSchema),
    time_dimension: optional(z.string()),
  })
  .transform((range): QueryTimeRange | undefined => {
    const given = {
      start: range.start?.instant,
      end: range.end?.instant,
      expression: range.expression,
      isoDuration: range.iso_duration,
      isoOffset: range.iso_offset,
      roundToGrain: range.round_to_grain,
      timeDimension: range.time_dimension,
      looseText: range.start?.loose || range.end?.loose || undefined,
    };
    return Object.values(given).every((each) => each === undefined) ? undefined : given;
  });

const timeFloor = z.strictObject({ dimension: z.string(), grain: oneOf('grain', [...grains, 'auto']) });

const dimensionSchema = z
  .strictObject({ name: z.string().min(1), compute: optional(z.strictObject({ time_floor: timeFloor })) })
  .transform(({ name, compute }): QueryDimension => ({ name, floor: compute?.time_floor }));

function ofDimension(kind: Extract<Compute, { dimension: string }>['kind']) {
  return optional(
    z.strictObject({ dimension: z.string() }).transform((given): Compute => ({ kind, ...given })),
  );
}

function ofMeasure(kind: Extract<Compute, { measure: string }>['kind']) {
  return optional(
    z.strictObject({ measure: z.string() }).transform((given): Compute => ({ kind, ...given })),
  );
}

const computeSchema = z
  .strictObject({
    count: optional(
      z.boolean().transform((wanted): Compute | undefined => (wanted ? { kind: 'count' } : undefined)),
    ),
    expression: optional(
      z
        .strictObject({ expression: z.string(), display_name: optional(z.string()) })
        .transform(({ expression, display_name: displayName }): Compute => ({
          kind: 'expression',
          expression,
          displayName,
        })),
    ),
    count_distinct: ofDimension('count_distinct'),
    comparison_time: ofDimension('comparison_time'),
    uri: ofDimension('uri'),
    comparison_value: ofMeasure('comparison_value'),
    comparison_delta: ofMeasure('comparison_delta'),
    comparison_ratio: ofMeasure('comparison_ratio'),
    percent_of_total: ofMeasure('percent_of_total'),
  })
  .transform((computes, context) => {
    const given = Object.values(computes).filter((compute) => compute !== undefined);
    if (given.length !== 1) context.addIssue(`a compute takes exactly one operation, not ${given.length}`);
    return given[0];
  });

const measureSchema: z.ZodType<QueryMeasure> = z.strictObject({
  name: z.string().min(1),
  compute: optional(computeSchema),
});

function isValue(value: unknown): value is Value {
  if (Array.isArray(value)) return value.every(isValue);
  return (
    value === null ||
    value instanceof Decimal ||
    ['string', 'number', 'bigint', 'boolean'].includes(typeof value)
  );
}

export const filterSchema: z.ZodType<Filter> = z.lazy(() =>
  z
    .strictObject({
      name: optional(z.string()),
      val: z
        .custom<Value>(isValue, 'a val is text, a number, a boolean, null, or a list of those')
        .optional(),
      cond: optional(
        z.strictObject({ op: oneOf('operator', operators), exprs: optional(z.array(operandSchema)) }),
      ),
      subquery: optional(
        z.strictObject({
          dimension: dimensionSchema,
          measures: optional(z.array(measureSchema)),
          where: optional(filterSchema),
          having: optional(filterSchema),
        }),
      ),
    })
    .transform(({ name, val, cond, subquery }, context): Filter => {
      // Of several keys, the first in this order counts, as in Rill.
      if (name !== undefined) return { kind: 'name', name };
      if (val !== undefined && val !== null) return { kind: 'value', value: val };
      if (subquery) return { kind: 'subquery', ...subquery, measures: subquery.measures ?? [] };
      if (cond) return { kind: 'condition', op: cond.op, operands: cond.exprs ?? [] };
      if (val === undefined) context.addIssue('an expression needs one of name, val, cond and subquery');
      return { kind: 'value', value: null };
    }),
);

/** Rill's clients write a null operand as an empty expression. */
const operandSchema = z.preprocess(
  (given) => (isRecord(given) ? { val: null, ...given } : given),
  filterSchema,
);

const limitsSchema = z
  .strictObject({ require_time_range: optional(z.boolean()), max_time_range_days: optional(countSchema) })
  .transform((limits) => ({
    requireTimeRange: limits.require_time_range ?? false,
    maxTimeRangeDays: limits.max_time_range_days ?? 0,
  }));

const spineSchema = z
  .strictObject({
    // A time spine's own start, end and grain are ignored, as in Rill.
    time: z.looseObject({}).nullish(),
    where: optional(z.strictObject({ expr: optional(filterSchema) })),
  })
  .transform(({ time, where }, context): Spine => {
    if (where ? time : time === undefined) context.addIssue('a spine has exactly one of time and where');
    return where ? { kind: 'where', filter: where.expr } : { kind: 'time' };
  });

export const querySchema = z
  .strictObject({
    metrics_view: z.string().min(1),
    dimensions: optional(z.array(dimensionSchema)),
    measures: optional(z.array(measureSchema)),
    where: optional(filterSchema),
    having: optional(filterSchema),
    sort: optional(z.array(z.strictObject({ name: z.string(), desc: optional(z.boolean()) }))),
    limit: optional(countSchema),
    offset: optional(countSchema),
    time_range: optional(timeRangeSchema.transform((range) => range ?? null)),
    // An empty comparison range compares with all rows.
    comparison_time_range: optional(timeRangeSchema.transform((range) => range ?? {})),
    time_zone: optional(z.string()),
    spine: optional(spineSchema),
    rows: optional(z.boolean()),
    pivot_on: optional(z.array(z.string())),
    use_display_names: optional(z.boolean()),
    query_limits: optional(limitsSchema),
  })
  .transform((query): MetricsQuery => ({
    view: query.metrics_view,
    dimensions: query.dimensions ?? [],
    measures: query.measures ?? [],
    where: query.where,
    having: query.having,
    sort: (query.sort ?? []).map(({ name, desc }) => ({ name, desc: desc ?? false })),
    limit: query.limit,
    offset: query.offset,
    // An empty range is null here. It filters nothing, but a time spine takes it and has no buckets.
    timeRange:
      query.time_range === null && query.spine?.kind === 'time' ? {} : (query.time_range ?? undefined),
    comparisonTimeRange: query.comparison_time_range,
    timeZone: query.time_zone,
    spine: query.spine,
    rows: query.rows,
    pivotOn: query.pivot_on,
    useDisplayNames: query.use_display_names,
    limits: query.query_limits,
  }));
