import { didYouMean } from '../../base/text/nearest.ts';
import { parseIsoDuration } from '../duration.ts';
import { finestGrain } from '../grain.ts';
import {
  anchorHint,
  atPoint,
  parseCount,
  parseLocalDate,
  parsePoint,
  parseSpan,
  parseUnit,
  takeSign,
  unitLetter,
  unitLetters,
} from './parse-point.ts';
import { TimeScanner } from './scanner.ts';
import { namedRanges, spanRange, toDateRange } from './shorthands.ts';
import type { RangeOffset, Ordinal, TimePoint, RangeNode, TimeExpression } from './tree.ts';

const toDate = new RegExp(`${unitLetter}TD`, 'y');
const ordinalStart = new RegExp(String.raw`${unitLetter}[ \t]*\d`, 'y');
const isoSpan = /P[\dYMWDHS]*(?:T(?![OZ])[\dYMWDHS]*)?/y;
/** Rill reads the start of such a zone as a unit, a duration or a keyword. */
const misreadZone = new RegExp(`^(?:[Pp]|${unitLetter}|.{0,2}$)`);
const rillName = /rill-\w*/y;

export function parseTimeExpression(text: string): TimeExpression {
  if (/^inf$/i.test(text)) return { range: { kind: 'all' }, asOf: [], origin: 'now' };
  const scanner = new TimeScanner(text);
  const legacy = scanner.peek(isoSpan) ?? scanner.peek(rillName);
  const range = parseRange(scanner);

  const asOf: TimePoint[] = [];
  while (scanner.takeKeyword('as')) {
    if (!scanner.takeKeyword('of')) throw scanner.expected('"of"');
    asOf.push(parsePoint(scanner));
  }
  const by = scanner.takeKeyword('by') ? parseUnit(scanner) : undefined;
  const zone = scanner.takeKeyword('tz') ? parseZone(scanner) : undefined;
  const offset = scanner.take(/offset/iy) ? parseOffset(scanner) : undefined;

  if (scanner.peek(/(?:as|by|tz|offset)\b/iy)) {
    throw scanner.error('clauses come in the order "as of", "by", "tz", "offset", and only "as of" repeats');
  }
  if (!scanner.done) throw scanner.expected('a clause ("as of", "by", "tz", "offset") or the end');
  const origin = legacy && asOf.length === 0 ? 'watermark' : 'now';
  return { range, asOf, origin, by, zone, offset, misread: scanner.misread, mistakes: scanner.mistakes };
}

function parseRange(scanner: TimeScanner): RangeNode {
  if (atPoint(scanner)) return parsePointsOrDates(scanner);
  if (scanner.peek(/\d/y)) return spanRange(parseSpan(scanner));
  if (scanner.peek(ordinalStart)) return parseOrdinals(scanner);
  if (scanner.peek(isoSpan)) return parseIsoSpan(scanner);
  if (scanner.peek(rillName)) return parseName(scanner);
  const period = unitLetters[scanner.take(toDate)?.charAt(0) ?? ''];
  if (period) return toDateRange(period);

  if (scanner.peek(/inf\b/iy)) throw scanner.error('"inf" stands alone, with no clause or space');
  throw scanner.expected('a range, such as 7D, MTD, P1M, 2025-03 or -1D to now', anchorHint(scanner));
}

function parsePointsOrDates(scanner: TimeScanner): RangeNode {
  const from = parsePoint(scanner);
  if (scanner.takeKeyword('to')) return { kind: 'points', from, to: parsePoint(scanner) };
  const [date] = from;
  if (from.length > 1 || date?.kind !== 'date' || date.floor)
    throw scanner.expected('"to" and the end of the range');
  return scanner.take(/[/,]/y)
    ? { kind: 'date_pair', from: date, to: parseLocalDate(scanner) }
    : { kind: 'date', date };
}

function parseOrdinals(scanner: TimeScanner): RangeNode {
  const ordinals: [Ordinal, ...Ordinal[]] = [parseOrdinal(scanner)];
  while (scanner.takeKeyword('of')) ordinals.push(parseOrdinal(scanner));
  return { kind: 'ordinals', ordinals };
}

function parseOrdinal(scanner: TimeScanner): Ordinal {
  const grain = parseUnit(scanner);
  const number = parseCount(scanner);
  if (number === 0) scanner.mistakes.push('ordinals count from 1, so 0 is the one before the first');
  return { grain, number };
}

function parseIsoSpan(scanner: TimeScanner): RangeNode {
  const at = scanner.at;
  try {
    const span = parseIsoDuration(scanner.take(isoSpan) ?? '');
    return { kind: 'iso_span', span, grain: finestGrain(span.map((part) => part.grain)) ?? 'day' };
  } catch {
    scanner.at = at;
    throw scanner.expected('an ISO 8601 duration, such as P7D, P1M or PT6H');
  }
}

function parseName(scanner: TimeScanner): RangeNode {
  const at = scanner.at;
  const name = scanner.take(rillName) ?? '';
  const range = namedRanges.get(name);
  if (!range) throw scanner.error(`unknown range "${name}"${didYouMean(name, namedRanges.keys())}`, at);
  return range;
}

function parseZone(scanner: TimeScanner): TimeExpression['zone'] {
  const at = scanner.at;
  const name = scanner.take(/[a-z][\w+/-]*/iy);
  if (name === undefined) throw scanner.expected('a time zone, such as Europe/Paris');
  scanner.misread ||= misreadZone.test(name);
  return { name, at };
}

function parseOffset(scanner: TimeScanner): RangeOffset {
  const at = scanner.at;
  const sign = takeSign(scanner);
  if (!sign) throw scanner.expected('a signed offset, such as -1W or -1P');
  const periods = scanner.take(/\d+[ \t]*p/iy);
  if (periods === undefined) return { kind: 'step', sign, span: parseSpan(scanner), at };
  if (sign * Number.parseInt(periods, 10) !== -1) scanner.mistakes.push('every period offset acts as -1P');
  return { kind: 'previous_period', at };
}
