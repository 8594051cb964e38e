import { reportOf } from '../base/differences/register.ts';
import { SluiceError } from '../base/errors.ts';
import { sameName } from '../project/names.ts';
import { compareGrains, type Grain, grainLength, grains, isGrain } from '../time/grain.ts';
import { formatInstant, type InstantRange } from '../time/instant.ts';
import { checkTimeZone } from '../time/zone.ts';
import { concatenate } from '../base/values/concatenate.ts';
import { toJson, integerType, listOf, stringType, timestampType } from '../base/values/result.ts';
import type { Result, Row, Value } from '../base/values/result.ts';
import { boundsOf, instantOfValue } from './time/bounds.ts';
import type { MetricsContext } from './context.ts';
import { hiddenField } from './policy.ts';
import { findTimeDimension } from './plan/fields.ts';
import type { QueryTimeRange } from './query.ts';
import { checkTimeRange, resolveTimeRange } from './time/time-range.ts';
import { calendarOf, type ViewAnnotation } from './view/view.ts';

export interface AnnotationsQuery {
  /** An empty list stands for every measure. A name that is no measure is ignored. */
  readonly measures: readonly string[];
  readonly timeRange: QueryTimeRange | undefined;
  readonly timeGrain: Grain | undefined;
  readonly timeZone: string | undefined;
  /** The limit and the offset apply to each table by itself. */
  readonly limit: number | undefined;
  readonly offset: number;
}

/** An annotation table may be on any connector, so the caller reads it and it is filtered here. */
export async function findAnnotations(
  query: AnnotationsQuery,
  context: MetricsContext,
  readTable: (annotation: ViewAnnotation) => Promise<Result>,
): Promise<Result> {
  const { view, policy, observer } = context;
  const isAsked = (name: string) => query.measures.length === 0 || query.measures.includes(name);
  const isHidden = (name: string) => [...policy.hiddenFields].some((each) => sameName(each, name));
  const annotated = view.annotations.flatMap(({ measures }) => measures);
  const withheld = [...query.measures, ...annotated.filter(isAsked)].find(isHidden);
  if (withheld !== undefined) {
    observer?.(reportOf('annotation-measures', undefined, `"${withheld}"`));
    if (query.measures.length > 0) throw hiddenField(withheld);
  }

  const range = await rangeOf(query, context);
  const tables = view.annotations
    .map((each) => ({ ...each, measures: each.measures.filter((name) => isAsked(name) && !isHidden(name)) }))
    .filter(({ measures }) => measures.length > 0);
  const results = await Promise.all(
    tables.map(async (annotation) => pick(annotation, await readTable(annotation), range, query)),
  );
  const found = results.filter((result) => result.rows.length > 0);
  if (found.length > 0 && range.end === Infinity) observer?.(reportOf('annotation-rows', undefined));
  return concatenate(found.length > 0 ? found : results);
}

async function rangeOf(
  { timeRange, timeZone }: AnnotationsQuery,
  context: MetricsContext,
): Promise<InstantRange> {
  // A range that has both bounds is taken as it stands, whatever else it says.
  if (timeRange?.start !== undefined && timeRange.end !== undefined)
    return { start: timeRange.start, end: timeRange.end };
  const { view } = context;
  const calendar = calendarOf(view, checkTimeZone(timeZone ?? 'UTC'));
  const dimension = findTimeDimension(context, undefined);
  if (!timeRange) {
    const bounds = await boundsOf(context, view.base, dimension);
    return { start: bounds?.min ?? 0, end: bounds?.max ?? 0 };
  }
  checkTimeRange(timeRange);
  const range = await resolveTimeRange(
    { ...context, executionTime: undefined },
    timeRange,
    dimension,
    calendar,
  );
  return { start: range.start ?? -Infinity, end: range.end ?? Infinity };
}

function pick(
  { source, measures }: ViewAnnotation,
  given: Result,
  range: InstantRange,
  { timeGrain: coarsest, limit = Infinity, offset }: AnnotationsQuery,
): Result {
  const table = withoutColumn(given, 'for_measures');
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

  // A bound is cut to its whole second, or to its date if the column holds dates.
  const isInRange = (instant: number | undefined, index: number) => {
    const unit = grainLength[table.columns[index]?.type.kind === 'date' ? 'day' : 'second'];
    const cut = (bound: number) => Math.floor(bound / unit) * unit;
    return instant !== undefined && cut(range.start) <= instant && instant < cut(range.end);
  };

  const found = table.rows.flatMap((row) => {
    const [start, end] = [instantAt(row, time), instantAt(row, timeEnd)];
    const grain = grainOf(row[duration]);
    if (start === undefined || !isInRange(start, time) || (timeEnd >= 0 && !isInRange(end, timeEnd)))
      return [];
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
    rows: found
      .sort((a, b) => a.start - b.start)
      .slice(offset, offset + limit)
      .map(({ cells }) => cells),
  };
}

function withoutColumn({ columns, rows }: Result, name: string): Result {
  const isKept = (_: unknown, at: number) => columns[at]?.name !== name;
  return { columns: columns.filter(isKept), rows: rows.map((row) => row.filter(isKept)) };
}

function grainOf(value: Value | undefined): Grain | undefined {
  return typeof value === 'string' && isGrain(value) ? value : undefined;
}
