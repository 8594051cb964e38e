import type { DifferenceId } from '../../base/differences/register.ts';
import { SluiceError } from '../../base/errors.ts';
import { add, calendarArithmetic, type Calendar } from '../calendar.ts';
import { shift, type IsoDuration } from '../duration.ts';
import { finestGrain, type Grain } from '../grain.ts';
import { isWritable, type InstantRange } from '../instant.ts';
import { rillArithmetic, weekOneArithmetic } from '../rill-arithmetic.ts';
import { checkTimeZone } from '../zone.ts';
import { parseTimeExpression } from './parse.ts';
import { termsOf, unitsOfTerm, evaluateRange, type TimeFrame, type Period } from './range.ts';
import { expressionError } from './scanner.ts';
import type { RangeNode, RangeOffset, TimeExpression } from './tree.ts';
import { roundedRange } from './shorthands.ts';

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
  /** Set if the text is a time range's `iso_duration`, to the keys that go with it. */
  readonly isoKeys?: { readonly roundTo: Grain | undefined; readonly offset: IsoDuration | undefined };
}

export interface EvaluatedRange extends InstantRange {
  /** The grain that the range suggests, whatever the view allows. */
  readonly grain: Grain | undefined;
  /** The grain that the text is written in, which the grain guard prefers. */
  readonly precision: Grain | undefined;
  readonly timeZone: string;
  /** Why Rill would refuse the expression, or would give another range. */
  readonly differences: readonly DifferenceId[];
  /** Warnings of what is likely a mistake, although Rill accepts it. */
  readonly mistakes: readonly string[];
}

/** Rill's faults as changes to the evaluation. Each includes those before it, so the last gives Rill's range. */
const faults: readonly (readonly [DifferenceId, Partial<TimeFrame>])[] = [
  ['previous-period', { repeatsStart: true }],
  ['week-one', { repeatsStart: true, arithmetic: weekOneArithmetic }],
  ['clock-change', { repeatsStart: true, arithmetic: rillArithmetic }],
];

/** Evaluates text such as `7D as of latest/D+1D`. Errors are `request` errors that point at a character. */
export function evaluateTimeExpression(text: string, context: TimeContext): EvaluatedRange {
  const expression = withIsoKeys(parseTimeExpression(text), context);
  const { range, asOf, origin, by, zone, offset, misread, mistakes = [] } = expression;
  const { now, watermark, firstDayOfWeek, firstMonthOfYear, smallestGrain } = context;
  const timeZone = zoneOf(text, expression, context);
  const calendar: Calendar = { timeZone, firstDayOfWeek, firstMonthOfYear };
  const anchors = { now, watermark, earliest: context.minTime, latest: context.maxTime };
  const frame: TimeFrame = { calendar, anchors, smallestGrain, arithmetic: calendarArithmetic };

  const period = located(text, 0, () => checked(evaluateRange(range, asOf, anchors[origin], frame)));
  const final = located(text, offset?.at ?? 0, () => checked(moved(period, offset, frame)));
  const refusals: DifferenceId[] = misread ? ['expression-lexing'] : [];
  if (zone && zone.name !== timeZone && zone.name.toLowerCase() === timeZone.toLowerCase())
    refusals.push('keyword-case');
  const met = faultsMet(final, (fault) => {
    const faulty = { ...frame, ...fault };
    return moved(evaluateRange(range, asOf, anchors[origin], faulty), offset, faulty);
  });
  return {
    ...final,
    grain: by ?? (period.baseGrain && rangeGrain(final, period.baseGrain, calendar)),
    precision: precisionOf(expression, smallestGrain),
    timeZone,
    differences: [...refusals, ...met],
    mistakes: mistakes.map((mistake) => `time expression "${text}": ${mistake}`),
  };
}

/** Parses an expression, and throws if it is malformed. It reads data if it uses the data's bounds or the watermark. */
export function checkTimeExpression(text: string): { readonly readsData: boolean } {
  const expression = parseTimeExpression(text);
  const anchored = termsOf(expression).some(
    (term) => term.kind === 'anchor' && term.anchor !== 'ref' && term.anchor !== 'now',
  );
  return { readsData: anchored || expression.range.kind === 'all' || expression.origin === 'watermark' };
}

function withIsoKeys(expression: TimeExpression, { isoKeys }: TimeContext): TimeExpression {
  if (!isoKeys) return expression;
  const { range, offset } = expression;
  return {
    ...expression,
    range: range.kind === 'iso_span' ? roundedRange(range.span, isoKeys.roundTo) : range,
    offset: isoKeys.offset ? { kind: 'step', sign: -1, span: isoKeys.offset, at: 0 } : offset,
  };
}

function zoneOf(text: string, { zone }: TimeExpression, context: TimeContext): string {
  if (!zone || (context.timeZone && context.zoneWins === 'request'))
    return checkTimeZone(context.timeZone ?? 'UTC');
  return located(text, zone.at, () => checkTimeZone(zone.name));
}

function moved(period: Period, offset: RangeOffset | undefined, frame: TimeFrame): InstantRange {
  if (offset?.kind === 'previous_period') return { start: period.previousStart(), end: period.start };
  const move = (instant: number): number =>
    offset ? shift(instant, offset.span, offset.sign, frame.calendar, frame.arithmetic.add) : instant;
  return { start: move(period.start), end: move(period.end) };
}

/** The faults that each move the range, unless together they leave it as it is. */
function faultsMet(
  right: InstantRange,
  evaluateWith: (fault: Partial<TimeFrame>) => InstantRange,
): DifferenceId[] {
  const met: DifferenceId[] = [];
  let last = right;
  for (const [id, fault] of faults) {
    const range = evaluateWith(fault);
    if (!sameRange(last, range)) met.push(id);
    last = range;
  }
  return sameRange(last, right) ? [] : met;
}

function sameRange(a: InstantRange, b: InstantRange): boolean {
  return (a.start === b.start && a.end === b.end) || (a.start >= a.end && b.start >= b.end);
}

function checked<Checked extends InstantRange>(range: Checked): Checked {
  if (isWritable(range.start) && isWritable(range.end)) return range;
  throw new SluiceError('request', 'the range leaves the years 1 to 9999');
}

function located<Result>(text: string, offset: number, evaluate: () => Result): Result {
  try {
    return evaluate();
  } catch (error) {
    throw error instanceof SluiceError ? expressionError(text, offset, error.message) : error;
  }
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
