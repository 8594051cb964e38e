import { reportOf, type DifferenceId } from '../../base/differences/register.ts';
import { SluiceError } from '../../base/errors.ts';
import { type Calendar, floor } from '../../time/calendar.ts';
import { durationPartsIn, parseIsoDuration, shift, type IsoDuration } from '../../time/duration.ts';
import {
  checkTimeExpression,
  evaluateTimeExpression,
  type TimeContext,
} from '../../time/expression/index.ts';
import { finestGrain, type Grain } from '../../time/grain.ts';
import { formatInstant } from '../../time/instant.ts';
import { boundsOf, expressionContext, reportExpression } from './bounds.ts';
import type { TimeRange } from '../compile/scope.ts';
import type { MetricsContext } from '../context.ts';
import type { QueryTimeRange } from '../query.ts';
import type { ViewDimension } from '../view/view.ts';

export interface ResolvedRange extends TimeRange {
  /** The finest unit that the range was written in. */
  readonly precision: Grain | undefined;
}

type Bounds = Omit<ResolvedRange, 'dimension'>;

const previousPeriod = 'rill-PP';

const namedOffsets = new Map([
  ['rill-PD', 'P1D'],
  ['rill-PW', 'P1W'],
  ['rill-PM', 'P1M'],
  ['rill-PQ', 'P3M'],
  ['rill-PY', 'P1Y'],
]);

/** Refuses a range that is wrong whatever the data, before any is read. */
export function checkTimeRange({ start, end, expression, isoDuration, isoOffset }: QueryTimeRange): void {
  if (expression !== undefined && [start, end, isoDuration, isoOffset].some((other) => other !== undefined)) {
    const message = 'a time range with an expression takes no start, end, iso_duration or iso_offset';
    throw new SluiceError('request', message);
  }
  const text = expression ?? isoDuration;
  if (text !== undefined) checkTimeExpression(text);
  if (isoDuration !== undefined) offsetOf(isoOffset);
}

/** The differences from Rill that a range meets through its keys, whatever its expression says. */
export function differencesOfRange(asked: QueryTimeRange): DifferenceId[] {
  const { expression, isoDuration, isoOffset, roundToGrain, looseText } = asked;
  const met: DifferenceId[] = [];
  if (looseText) met.push('range-text');
  if (expression !== undefined && roundToGrain) met.push('expression-rounding');
  if (isoDuration !== undefined && isoOffset?.startsWith('rill-')) met.push('iso-offset-name');
  if (startsWithoutEnd(asked) && /^(?:P|rill-)\w+$/.test(isoDuration ?? '')) met.push('iso-duration');
  return met;
}

export async function resolveTimeRange(
  context: MetricsContext,
  asked: QueryTimeRange,
  dimension: ViewDimension,
  calendar: Calendar,
): Promise<ResolvedRange> {
  for (const id of differencesOfRange(asked)) context.observer?.(reportOf(id, undefined));
  const { start, end, precision } = await boundsAsked(context, asked, dimension, calendar);
  if (start !== undefined && end !== undefined && end < start)
    warn(context, `the time range ends (${formatInstant(end)}) before it starts (${formatInstant(start)})`);
  return { dimension, start, end, precision };
}

/** Evaluates an expression and reports on it. It reads the table's bounds only if the expression needs them. */
export async function evaluateOnView(
  context: MetricsContext,
  expression: string,
  dimension: ViewDimension,
  settings: Partial<TimeContext>,
) {
  const { readsData } = checkTimeExpression(expression);
  const bounds = readsData ? await boundsOf(context, context.view.base, dimension) : undefined;
  const range = evaluateTimeExpression(expression, { ...expressionContext(context, bounds), ...settings });
  reportExpression(range, context, undefined);
  return range;
}

export function smallestGrainOf({ view }: MetricsContext, dimension: ViewDimension): Grain {
  if (dimension.smallestTimeGrain) return dimension.smallestTimeGrain;
  return dimension !== view.timeDimension && dimension.valueType.kind === 'date' ? 'day' : view.smallestGrain;
}

async function boundsAsked(
  context: MetricsContext,
  asked: QueryTimeRange,
  dimension: ViewDimension,
  calendar: Calendar,
): Promise<Bounds> {
  const { start, expression, isoDuration, isoOffset, roundToGrain } = asked;
  const { timeZone } = calendar;
  if (expression !== undefined) return evaluateOnView(context, expression, dimension, { timeZone });
  if (isoDuration === undefined) {
    if (isoOffset === undefined && !roundToGrain) return { start, end: asked.end, precision: undefined };
    warn(context, 'iso_offset and round_to_grain do nothing in a time range with no iso_duration');
    const watermark = async () =>
      expressionContext(context, await boundsOf(context, context.view.base, dimension)).watermark;
    return {
      start,
      end: asked.end ?? (start === undefined ? await watermark() : undefined),
      precision: undefined,
    };
  }

  if (start !== undefined && asked.end !== undefined)
    warn(context, 'a time range with an end and an iso_duration ignores its start');
  // The end stands for the watermark alone. The clock and the latest time keep their own values.
  const watermark = asked.end ?? context.executionTime;
  const isoKeys = {
    roundTo: roundToGrain === 'millisecond' ? 'second' : roundToGrain,
    offset: offsetOf(isoOffset),
  } as const;
  const range =
    startsWithoutEnd(asked) && /^P\w+$/.test(isoDuration)
      ? countForward(asked.start, parseIsoDuration(isoDuration), isoKeys, calendar)
      : await evaluateOnView({ ...context, executionTime: undefined }, isoDuration, dimension, {
          timeZone,
          isoKeys,
          ...(watermark === undefined ? {} : { watermark }),
        });
  return isoOffset === previousPeriod
    ? { ...range, start: 2 * range.start - range.end, end: range.start }
    : range;
}

function startsWithoutEnd(asked: QueryTimeRange): asked is QueryTimeRange & { start: number } {
  return asked.start !== undefined && asked.end === undefined;
}

function countForward(
  start: number,
  duration: IsoDuration,
  { roundTo, offset = [] }: NonNullable<TimeContext['isoKeys']>,
  calendar: Calendar,
) {
  const place = (instant: number) => {
    const moved = shift(instant, offset, -1, calendar);
    return roundTo ? floor(moved, roundTo, calendar) : moved;
  };
  const precision = finestGrain(duration.map((part) => part.grain));
  return { start: place(start), end: place(shift(start, duration, 1, calendar)), precision };
}

function offsetOf(text: string | undefined): IsoDuration | undefined {
  if (text === undefined || text === previousPeriod) return undefined;
  return text.startsWith('rill-') ? parseIsoDuration(namedOffsets.get(text) ?? text) : durationPartsIn(text);
}

function warn({ observer }: MetricsContext, message: string): void {
  observer?.({ type: 'warning', message });
}
