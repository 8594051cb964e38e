import { SluiceError } from '../../base/errors.ts';
import { add, type Calendar } from '../calendar.ts';
import { shift } from '../duration.ts';
import { finestGrain, type Grain } from '../grain.ts';
import { formatInstant, isWritable, type InstantRange } from '../instant.ts';
import { checkTimeZone } from '../zone.ts';
import { parseTimeExpression } from './parse.ts';
import { termsOf, unitsOfTerm, evaluateRange, type TimeFrame, type Period } from './range.ts';
import { expressionError } from './scanner.ts';
import type { RangeOffset, TimeExpression, TimePoint, RangeNode } from './tree.ts';
import { unitLetter } from './parse-point.ts';

export interface TimeContext {
  readonly now: number;
  readonly minTime: number;
  readonly maxTime: number;
  readonly watermark: number;
  readonly firstDayOfWeek: number;
  readonly firstMonthOfYear: number;
  readonly smallestGrain: Grain;
  readonly timeZone: string | undefined;
  /** Which zone is used when the request has one and the expression has a `tz` clause. */
  readonly zoneWins: 'request' | 'clause';
}

export interface EvaluatedRange extends InstantRange {
  /** The grain that the range suggests, whatever the view allows. */
  readonly grain: Grain | undefined;
  /** The grain that the text is written in, which the grain guard prefers. */
  readonly precision: Grain | undefined;
  readonly timeZone: string;
}

/** Evaluates text such as `7D as of latest/D+1D`. Errors are `request` errors that point at a character. */
export function evaluateTimeExpression(text: string, context: TimeContext): EvaluatedRange {
  const expression = parseTimeExpression(text);
  const { range, asOf, origin, by, offset } = expression;
  const { now, watermark, firstDayOfWeek, firstMonthOfYear, smallestGrain } = context;
  const timeZone = zoneOf(text, expression, context);
  const calendar: Calendar = { timeZone, firstDayOfWeek, firstMonthOfYear };
  const anchors = { now, watermark, earliest: context.minTime, latest: context.maxTime };
  const frame: TimeFrame = { calendar, anchors, smallestGrain };

  const period = located(text, 0, () => checked(evaluateRange(range, asOf, anchors[origin], frame)));
  const final = offset ? located(text, offset.at, () => checked(moved(period, offset, calendar))) : period;
  const grain = by ?? (period.baseGrain && rangeGrain(final, period.baseGrain, calendar));
  return {
    start: final.start,
    end: final.end,
    grain,
    precision: precisionOf(expression, smallestGrain),
    timeZone,
  };
}

export interface CheckedExpression {
  /** Whether the earliest time, the latest or the watermark play a part. */
  readonly readsData: boolean;
  /** Set when Rill would refuse the expression, or would give another range. */
  readonly warning: string | undefined;
}

/** Parses an expression without evaluating it, and throws if it is malformed. */
export function checkTimeExpression(text: string): CheckedExpression {
  const expression = parseTimeExpression(text);
  const { range, origin } = expression;
  const anchored = termsOf(expression).some(
    (term) => term.kind === 'anchor' && term.anchor !== 'ref' && term.anchor !== 'now',
  );
  const difference = differenceFromRill(expression);
  return {
    readsData: anchored || range.kind === 'all' || origin === 'watermark',
    warning: difference && `time expression "${text}": ${difference}`,
  };
}

function zoneOf(text: string, { zone }: TimeExpression, context: TimeContext): string {
  if (!zone || (context.timeZone && context.zoneWins === 'request'))
    return checkTimeZone(context.timeZone ?? 'UTC');
  return located(text, zone.at, () => checkTimeZone(zone.name));
}

function moved(period: Period, offset: RangeOffset, calendar: Calendar): InstantRange {
  if (offset.kind === 'previous_period') return { start: period.previousStart(), end: period.start };
  const move = (instant: number): number => shift(instant, offset.span, offset.sign, calendar);
  return { start: move(period.start), end: move(period.end) };
}

function checked<Checked extends InstantRange>(range: Checked): Checked {
  const { start, end } = range;
  if (!isWritable(start) || !isWritable(end))
    throw new SluiceError('request', 'the range leaves the years 1 to 9999');
  if (end >= start) return range;
  throw new SluiceError(
    'request',
    `the range ends before it starts: ${formatInstant(start)} to ${formatInstant(end)}`,
  );
}

function located<Result>(text: string, offset: number, evaluate: () => Result): Result {
  try {
    return evaluate();
  } catch (error) {
    throw error instanceof SluiceError ? expressionError(text, offset, error.message) : error;
  }
}

const misreadZone = new RegExp(`^(?:P|${unitLetter})`);

/** How Rill would treat this expression, if not as Sluice does. */
function differenceFromRill(expression: TimeExpression): string | undefined {
  const { range, zone, offset } = expression;
  const spans = [...termsOf(expression), offset].flatMap((each) => (each?.kind === 'step' ? each.span : []));
  if (spans.some(({ count }) => count >= 1000)) return 'Rill refuses a count of four or more digits';
  if (zone && misreadZone.test(zone.name)) return `Rill refuses "tz ${zone.name}"`;

  if (offset?.kind !== 'previous_period') return undefined;
  if (range.kind === 'iso_span') return 'under Rill, the period before an ISO duration is one unit short';
  if (range.kind === 'points' && !movesBack(range.from))
    return 'under Rill, the period before this range is empty';
  return undefined;
}

function movesBack(point: TimePoint): boolean {
  const jumps = point.some(
    (term) => term.kind === 'date' || (term.kind === 'anchor' && term.anchor !== 'ref'),
  );
  return !jumps && point.some((term) => term.kind === 'step' && term.sign < 0);
}

const stepsDown: Partial<Record<Grain, Grain>> = {
  year: 'month',
  quarter: 'month',
  month: 'day',
  week: 'day',
  day: 'hour',
  hour: 'minute',
  minute: 'second',
  second: 'millisecond',
};

/** The grain that suits a range: the base grain, made finer until the range holds two of it. */
function rangeGrain(range: InstantRange, base: Grain, calendar: Calendar): Grain {
  const finer = stepsDown[base];
  return finer && add(range.end, -2, base, calendar) < range.start
    ? rangeGrain(range, finer, calendar)
    : base;
}

/** An expression's precision is its `by` unit, or else the finest unit in its range or its `as of` snaps. */
function precisionOf({ range, asOf, by }: TimeExpression, smallest: Grain): Grain | undefined {
  const snaps = asOf.flat().flatMap((term) => [term.floor, term.align]);
  return by ?? finestGrain([...unitsOfRange(range, smallest), ...snaps]);
}

function unitsOfRange(range: RangeNode, smallest: Grain): (Grain | undefined)[] {
  switch (range.kind) {
    case 'all':
      return [smallest];
    case 'points':
      return [...range.from, ...range.to].flatMap((term) => [...unitsOfTerm(term), term.floor, term.align]);
    case 'ordinals':
      return range.ordinals.map((ordinal) => ordinal.grain);
    case 'date':
      return [range.date.grain];
    case 'date_pair':
      return [range.from.grain, range.to.grain];
    case 'iso_span':
      return [range.grain];
  }
}
