import { SluiceError } from '../base/errors.ts';
import { compareGrains, type Grain, grains, isGrain } from '../time/grain.ts';
import { formatInstant } from '../time/instant.ts';
import { checkTimeZone } from '../time/zone.ts';
import { concatenate } from '../base/values/concatenate.ts';
import { toJson, integerType, listOf, stringType, timestampType } from '../base/values/result.ts';
import type { Result, Row, Value } from '../base/values/result.ts';
import { boundsOf, instantOfValue } from './time/bounds.ts';
import type { MetricsContext } from './context.ts';
import { findMeasure, findTimeDimension } from './plan/fields.ts';
import type { QueryTimeRange } from './query.ts';
import { checkTimeRange, resolveTimeRange } from './time/time-range.ts';
import { calendarOf, type ViewAnnotation } from './view/view.ts';

export interface AnnotationsQuery {
  /** An empty list stands for every measure that the caller may see. */
  readonly measures: readonly string[];
  readonly timeRange: QueryTimeRange | undefined;
  readonly timeGrain: Grain | undefined;
  readonly timeZone: string | undefined;
}

/** An annotation table may be on any connector, so the caller reads it and it is filtered here. */
export async function findAnnotations(
  query: AnnotationsQuery,
  context: MetricsContext,
  readTable: (annotation: ViewAnnotation) => Promise<Result>,
): Promise<Result> {
  const asked = query.measures.map((name) => findMeasure(context, name).name);
  const isInRange = await rangeTest(query, context);
  const tables = context.view.annotations
    .map((each) => ({
      ...each,
      measures: each.measures.filter((name) => !context.policy.hiddenFields.has(name)),
    }))
    .filter(({ measures }) => measures.some((name) => asked.length === 0 || asked.includes(name)));
  const results = await Promise.all(
    tables.map(async (annotation) =>
      pick(annotation, await readTable(annotation), isInRange, query.timeGrain),
    ),
  );
  const found = results.filter((result) => result.rows.length > 0);
  return concatenate(found.length > 0 ? found : results);
}

async function rangeTest(
  { timeRange, timeZone }: AnnotationsQuery,
  context: MetricsContext,
): Promise<(instant: number) => boolean> {
  const { view } = context;
  const calendar = calendarOf(view, checkTimeZone(timeZone ?? 'UTC'));
  const dimension = findTimeDimension(context, timeRange?.timeDimension);
  if (!timeRange) {
    const bounds = await boundsOf(context, view.base, dimension);
    return (instant) => bounds !== undefined && bounds.min <= instant && instant <= bounds.max;
  }
  checkTimeRange(timeRange);
  const range = await resolveTimeRange(context, timeRange, dimension, calendar);
  const { start = -Infinity, end = Infinity } = range;
  return (instant) => start <= instant && instant < end;
}

function pick(
  { source, measures }: ViewAnnotation,
  table: Result,
  isInRange: (instant: number) => boolean,
  coarsest: Grain | undefined,
): Result {
  const position = (name: string) => table.columns.findIndex((column) => column.name === name);
  const [time, timeEnd, duration] = [position('time'), position('time_end'), position('duration')];
  const instantAt = (row: Row, index: number) => {
    const value = row[index] ?? null;
    const instant = instantOfValue(value);
    if (value === null || instant !== undefined) return instant;
    throw new SluiceError('project', `annotations in "${source.name}": ${toJson(value)} is not a time`, {
      place: source.place,
    });
  };

  const found = table.rows.flatMap((row) => {
    const [start, end] = [instantAt(row, time), instantAt(row, timeEnd)];
    const grain = grainOf(row[duration]);
    if (start === undefined || !isInRange(start) || !isInRange(end ?? start)) return [];
    if (grain && coarsest && compareGrains(grain, coarsest) > 0) return [];
    const cells = row.map((cell, index) => {
      if (index === time) return formatInstant(start);
      return index === timeEnd && end !== undefined ? formatInstant(end) : cell;
    });
    const rank = duration < 0 ? [] : [grain ? grains.indexOf(grain) + 1 : 0];
    return [{ start, cells: [...cells, ...rank, measures] }];
  });
  return {
    columns: [
      ...table.columns.map((column, index) =>
        index === time || index === timeEnd ? { ...column, type: timestampType } : column,
      ),
      ...(duration < 0 ? [] : [{ name: '__rill_time_grain', type: integerType }]),
      { name: 'for_measures', type: listOf(stringType) },
    ],
    rows: found.sort((a, b) => a.start - b.start).map(({ cells }) => cells),
  };
}

function grainOf(value: Value | undefined): Grain | undefined {
  const text = typeof value === 'string' ? value.toLowerCase() : '';
  return isGrain(text) ? text : undefined;
}
