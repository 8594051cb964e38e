import { didYouMean } from '../../base/text/nearest.ts';
import type { DurationPart, IsoDuration } from '../duration.ts';
import type { Grain } from '../grain.ts';
import { formatInstant, microsecondsIn, parseInstant, withMicroseconds } from '../instant.ts';
import type { TimeScanner } from './scanner.ts';
import { anchors, type LocalDate, type TimePoint, type PointTerm } from './tree.ts';

export const unitLetters: Readonly<Record<string, Grain>> = {
  s: 'second',
  S: 'second',
  m: 'minute',
  h: 'hour',
  H: 'hour',
  d: 'day',
  D: 'day',
  w: 'week',
  W: 'week',
  M: 'month',
  q: 'quarter',
  Q: 'quarter',
  y: 'year',
  Y: 'year',
};

/** A unit's letter, unless it is the `w` of `watermark`. */
export const unitLetter = `(?!watermark)[${Object.keys(unitLetters).join('')}]`;

const unit = new RegExp(unitLetter, 'y');
const spanPart = new RegExp(String.raw`\d+[ \t]*${unitLetter}`, 'y');
const anchorName = new RegExp(anchors.join('|'), 'y');
const unitWord = /(?:ms|(?:sec|second|min|minute|hr|hour|day|week|mo|month|quarter|yr|year)s?)\b/iy;
const dateText = /\d{4}(?!\d)(?:-\d\d(?:-\d\d(?:T\d\d(?::\d\d(?::\d\d(?:\.\d+)?)?)?)?)?)?Z?/y;
const fieldGrains: readonly Grain[] = ['year', 'month', 'day', 'hour', 'minute', 'second', 'millisecond'];

export function parseUnit(scanner: TimeScanner): Grain {
  const grain = scanner.peek(unitWord) ? undefined : unitLetters[scanner.take(unit) ?? ''];
  if (!grain) throw scanner.expected('a unit (s, m, h, D, W, M, Q or Y)');
  return grain;
}

export function parseCount(scanner: TimeScanner): number {
  const digits = scanner.take(/\d+/y);
  if (digits === undefined) throw scanner.expected('a number');
  if (scanner.peek(/\./y)) throw scanner.error('a count is a whole number; use a finer unit, as in 1D12h');
  scanner.misread ||= digits.length >= 4;
  return Number(digits);
}

export function parseSpan(scanner: TimeScanner): IsoDuration {
  const parts: DurationPart[] = [];
  do parts.push({ count: parseCount(scanner), grain: parseUnit(scanner) });
  while (scanner.peek(/\d/y) && !atDate(scanner));
  return parts;
}

export function takeSign(scanner: TimeScanner): 1 | -1 | undefined {
  const sign = scanner.take(/[+-]/y);
  return sign === undefined ? undefined : sign === '+' ? 1 : -1;
}

/** Four digits are a year, unless a unit follows, as in `1440m`. */
function atDate(scanner: TimeScanner): boolean {
  return scanner.peek(dateText) !== undefined && scanner.peek(spanPart) === undefined;
}

export function parseLocalDate(scanner: TimeScanner): LocalDate {
  const at = scanner.at;
  const text = scanner.take(dateText);
  if (text === undefined) throw scanner.expected('a date, such as 2025-03-01');
  const fields = text.match(/\d+/g) ?? [];
  const [year, month = '01', day = '01', hour = '00', minute = '00', second, fraction = '000'] = fields;

  const end = at + text.length;
  const zulu = text.endsWith('Z');
  if (second !== undefined && !zulu) throw scanner.error('a time with seconds must end in "Z"', end);
  if (second === undefined && zulu) throw scanner.error('"Z" may only follow seconds', end - 1);
  if (![3, 6, 9].includes(fraction.length))
    throw scanner.error('a fraction has 3, 6 or 9 digits', end - 1 - fraction.length);

  // A part that is too large runs over into the next, as in Rill.
  const date = new Date(0);
  date.setUTCFullYear(Number(year), Math.max(0, Number(month) - 1), Math.max(1, Number(day)));
  date.setUTCHours(Number(hour), Number(minute), Number(second ?? 0), Number(fraction.slice(0, 3)));
  const wallTime = withMicroseconds(date.getTime(), microsecondsIn(text));
  if (
    parseInstant(`${year}-${month}-${day}T${hour}:${minute}:${second ?? '00'}.${fraction}`) !== date.getTime()
  )
    scanner.mistakes.push(
      `${text} is not in the calendar, and is read as ${formatInstant(wallTime).slice(0, -1)}`,
    );
  return { kind: 'date', wallTime, grain: fieldGrains[fields.length - 1] ?? 'millisecond' };
}

export function atPoint(scanner: TimeScanner): boolean {
  return scanner.peek(/[+-]/y) !== undefined || scanner.peek(anchorName) !== undefined || atDate(scanner);
}

export function parsePoint(scanner: TimeScanner): TimePoint {
  const terms: PointTerm[] = [];
  do {
    const term = parseBareTerm(scanner);
    const floor = takeSnap(scanner);
    terms.push({ ...term, floor, align: floor && takeSnap(scanner) });
  } while (atPoint(scanner));
  return terms;
}

export function anchorHint(scanner: TimeScanner): string {
  const word = scanner.peek(/[a-z]{3,30}/iy);
  return word === undefined ? '' : didYouMean(word, anchors);
}

function parseBareTerm(scanner: TimeScanner): PointTerm {
  const sign = takeSign(scanner);
  if (sign) return { kind: 'step', sign, span: parseSpan(scanner) };
  if (atDate(scanner)) return parseLocalDate(scanner);
  const name = scanner.take(anchorName);
  const anchor = anchors.find((known) => known === name);
  if (anchor) return { kind: 'anchor', anchor };
  throw scanner.expected('a point in time, such as now, latest, -7D or 2025-03-01', anchorHint(scanner));
}

/** A slash before a year is not a snap: it joins a pair of dates. */
function takeSnap(scanner: TimeScanner): Grain | undefined {
  return scanner.take(/\/(?![ \t]*\d{4})/y) ? parseUnit(scanner) : undefined;
}
