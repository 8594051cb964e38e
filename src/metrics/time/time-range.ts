import { SluiceError } from '../../base/errors.ts';
import { type Calendar, floor } from '../../time/calendar.ts';
import { parseIsoDuration, shift } from '../../time/duration.ts';
import { checkTimeExpression, evaluateTimeExpression } from '../../time/expression/index.ts';
import { finestGrain, type Grain } from '../../time/grain.ts';
import { formatInstant } from '../../time/instant.ts';
import { boundsOf, expressionContext } from './bounds.ts';
import type { TimeRange } from '../compile/scope.ts';
import type { MetricsContext } from '../context.ts';
import type { QueryTimeRange } from '../query.ts';
import type { ViewDimension } from '../view/view.ts';

export interface ResolvedRange extends TimeRange {
  /** The finest unit that the range was written in. */
  readonly precision: Grain | undefined;
}

/** Refuses a range that is wrong whatever the data, before any is read. */
export function checkTimeRange({ start, end, expression, isoDuration, isoOffset }: QueryTimeRange): void {
  const refuse = (message: string) => new SluiceError('request', `a time range ${message}`);
  if (expression !== undefined) {
    if ([start, end, isoDuration, isoOffset].some((other) => other !== undefined)) {
      throw refuse('with an expression takes no start, end, iso_duration or iso_offset');
    }
    checkTimeExpression(expression);
  }
  if (isoDuration !== undefined && start !== undefined && end !== undefined) {
    throw refuse('takes at most two of start, end and iso_duration');
  }
  if (start !== undefined && end !== undefined && end < start) {
    throw refuse(`ends (${formatInstant(end)}) before it starts (${formatInstant(start)})`);
  }
  if (isoDuration !== undefined && isNamed(isoDuration)) checkTimeExpression(isoDuration);
  else if (isoDuration !== undefined) parseIsoDuration(isoDuration);
  if (isoOffset !== undefined && isoOffset !== previousPeriod) parseOffset(isoOffset);
}

export async function resolveTimeRange(
  context: MetricsContext,
  asked: QueryTimeRange,
  dimension: ViewDimension,
  calendar: Calendar,
): Promise<ResolvedRange> {
  const { expression, isoDuration, isoOffset, roundToGrain } = asked;
  if (expression !== undefined) {
    const { timeZone } = calendar;
    const { start, end, precision } = await evaluateOnView(
      context,
      expression,
      dimension,
      timeZone,
      'clause',
    );
    return { dimension, start, end, precision };
  }
  if (isoDuration === undefined && isoOffset === undefined) {
    return { dimension, start: asked.start, end: asked.end, precision: undefined };
  }

  let range = await countBack(context, asked, dimension, calendar);
  const move = (change: (instant: number) => number): ResolvedRange => ({
    ...range,
    start: range.start === undefined ? undefined : change(range.start),
    end: range.end === undefined ? undefined : change(range.end),
  });
  if (isoOffset === previousPeriod) {
    const length = (range.end ?? 0) - (range.start ?? range.end ?? 0);
    range = move((instant) => instant - length);
  } else if (isoOffset !== undefined) {
    range = move((instant) => shift(instant, parseOffset(isoOffset), -1, calendar));
  }
  return roundToGrain ? move((instant) => floor(instant, roundToGrain, calendar)) : range;
}

/** Reads the table's bounds only if the expression needs them. */
export async function evaluateOnView(
  context: MetricsContext,
  expression: string,
  dimension: ViewDimension,
  timeZone: string | undefined,
  zoneWins: 'request' | 'clause',
) {
  const { readsData, warning } = checkTimeExpression(expression);
  if (warning) context.warnOfQuery?.(warning);
  const bounds = readsData ? await boundsOf(context, context.view.base, dimension) : undefined;
  const smallestGrain = smallestGrainOf(context, dimension);
  return evaluateTimeExpression(expression, {
    ...expressionContext(context, bounds, timeZone),
    smallestGrain,
    zoneWins,
  });
}

export function smallestGrainOf({ view }: MetricsContext, dimension: ViewDimension): Grain {
  if (dimension.smallestTimeGrain) return dimension.smallestTimeGrain;
  return dimension !== view.timeDimension && dimension.valueType.kind === 'date' ? 'day' : view.smallestGrain;
}

/** Resolves an `iso_duration`, which counts forward from `start`, or back from `end` or the watermark. */
async function countBack(
  context: MetricsContext,
  asked: QueryTimeRange,
  dimension: ViewDimension,
  calendar: Calendar,
): Promise<ResolvedRange> {
  const { start, isoDuration } = asked;
  if (isoDuration !== undefined && isNamed(isoDuration)) {
    const asOfEnd = { ...context, executionTime: asked.end ?? context.executionTime };
    return resolveTimeRange(asOfEnd, { expression: isoDuration }, dimension, calendar);
  }

  let { end } = asked;
  if (start === undefined && end === undefined) {
    end = expressionContext(context, await boundsOf(context, context.view.base, dimension)).watermark;
  }
  if (isoDuration === undefined) return { dimension, start, end, precision: undefined };
  const duration = parseIsoDuration(isoDuration);
  return {
    dimension,
    start: end === undefined ? start : shift(end, duration, -1, calendar),
    end: start === undefined ? end : shift(start, duration, 1, calendar),
    precision: finestGrain(duration.map((part) => part.grain)),
  };
}

function isNamed(duration: string): boolean {
  return duration === 'inf' || duration.startsWith('rill-');
}

const previousPeriod = 'rill-PP';

const namedOffsets = new Map([
  ['rill-PD', 'P1D'],
  ['rill-PW', 'P1W'],
  ['rill-PM', 'P1M'],
  ['rill-PQ', 'P3M'],
  ['rill-PY', 'P1Y'],
]);

function parseOffset(offset: string) {
  return parseIsoDuration(namedOffsets.get(offset) ?? offset);
}
