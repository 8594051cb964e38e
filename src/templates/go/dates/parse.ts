import { fail } from '../../origin/failure.ts';
import { layoutElement } from './format.ts';
import { Time } from './time.ts';
import { fromWallClock, months, readClock, utc, weekdays, type WallClock } from './wall-clock.ts';

interface Parsed extends Partial<WallClock> {
  yearDay?: number;
  afternoon?: boolean;
  offset?: number;
  zoneName?: string;
}

/** The pattern for one element of a date layout, and the parts of the date that the matched text gives. */
type Reader = readonly [shape: RegExp, read: (text: string) => Parsed];

const inRange = (field: keyof Parsed, shape: RegExp, least: number, most: number): Reader => [
  shape,
  (text) =>
    Number(text) < least || Number(text) > most ? fail(`${field} out of range`) : { [field]: Number(text) },
];
const namesOf = (names: readonly string[], length?: number): RegExp =>
  new RegExp(`^(?:${names.map((name) => name.slice(0, length)).join('|')})`, 'i');
const monthNamed = (text: string): Parsed => ({
  month: months.findIndex((name) => name.toLowerCase().startsWith(text.toLowerCase())) + 1,
});
const [two, oneOrTwo] = [/^\d\d/, /^\d\d?/];

const readers: Readonly<Record<string, Reader>> = {
  '2006': inRange('year', /^\d{4}/, 0, 9999),
  '06': [two, (text) => ({ year: Number(text) + (Number(text) >= 69 ? 1900 : 2000) })],
  January: [namesOf(months), monthNamed],
  Jan: [namesOf(months, 3), monthNamed],
  '01': inRange('month', two, 1, 12),
  '1': inRange('month', oneOrTwo, 1, 12),
  Monday: [namesOf(weekdays), () => ({})],
  Mon: [namesOf(weekdays, 3), () => ({})],
  '02': inRange('day', two, 1, 31),
  _2: inRange('day', /^ ?\d\d?/, 1, 31),
  '2': inRange('day', oneOrTwo, 1, 31),
  '002': inRange('yearDay', /^\d{3}/, 1, 366),
  __2: inRange('yearDay', /^ {0,2}\d{1,3}/, 1, 366),
  '15': inRange('hour', oneOrTwo, 0, 23),
  '03': inRange('hour', two, 0, 12),
  '3': inRange('hour', oneOrTwo, 0, 12),
  '04': inRange('minute', two, 0, 59),
  '4': inRange('minute', oneOrTwo, 0, 59),
  '05': inRange('second', two, 0, 59),
  '5': inRange('second', oneOrTwo, 0, 59),
  PM: [/^[AP]M/, (text) => ({ afternoon: text === 'PM' })],
  pm: [/^[ap]m/, (text) => ({ afternoon: text === 'pm' })],
  MST: [
    /^(?:UTC|(?:ChST|MeST|WITA|[A-Z]{3,4}T|[A-Z]{3})(?![A-Z])|[+-]\d\d?(?!\d))/,
    (zoneName) => ({ zoneName }),
  ],
};

const anyFraction: Reader = [
  /^(?:[.,]\d+)?/,
  (text) => (text ? { nanosecond: Number(text.slice(1, 10).padEnd(9, '0')) } : {}),
];

function readOffset(text: string): Parsed {
  const [hours = 0, minutes = 0, seconds = 0] = text.match(/\d\d/g)?.map(Number) ?? [];
  if (hours > 24 || minutes > 60 || seconds > 60) fail('offset out of range');
  return { offset: (text.startsWith('-') ? -1 : 1) * (hours * 3600 + minutes * 60 + seconds) };
}

function readerOf(element: string): Reader {
  if (/^[-Z]/.test(element)) {
    return [
      new RegExp(`^(?:${element.startsWith('Z') ? 'Z|' : ''}[+-]${element.slice(1).replace(/\d/g, '\\d')})`),
      readOffset,
    ];
  }
  if (/^[.,]0/.test(element)) return [new RegExp(`^[.,]\\d{${element.length - 1}}`), anyFraction[1]];
  return readers[element] ?? anyFraction;
}

/** Text between elements matches itself, but a run of spaces matches any run. */
function literalReader(literal: string): Reader {
  return [new RegExp(`^${literal.replace(/[^\w ]/g, '\\$&').replace(/ +/g, '(?: +|$)')}`), () => ({})];
}

/** Go's `time.Parse`. A time with no offset is in UTC. */
export function parseTime(layout: string, text: string): Time {
  const parsed: Parsed = {};
  const mismatch = (): never => fail(`cannot read "${text}" as "${layout}"`);
  let rest = text;
  const take = ([shape, read]: Reader): void => {
    const found = shape.exec(rest)?.[0] ?? mismatch();
    Object.assign(parsed, read(found));
    rest = rest.slice(found.length);
  };
  const parts = layout.length > 1000 ? mismatch() : layout.split(layoutElement);
  for (const [at, part] of parts.entries()) {
    take(at % 2 ? readerOf(part) : literalReader(part));
    // Seconds may have a fraction that the layout does not mention.
    if (at % 2 && /^0?5$/.test(part) && !/^[.,]/.test(parts[at + 2] ?? '')) take(anyFraction);
  }
  return (rest === '' ? assemble(parsed) : undefined) ?? mismatch();
}

const startOfYearZero = { year: 0, month: 1, day: 1, hour: 0, minute: 0, second: 0, nanosecond: 0 };

function assemble({ yearDay, afternoon, offset = 0, zoneName, ...given }: Parsed): Time | undefined {
  const clock: WallClock = { ...startOfYearZero, ...given };
  if (afternoon !== undefined && clock.hour <= 12) clock.hour = (clock.hour % 12) + (afternoon ? 12 : 0);
  const zone = offset === 0 && zoneName === undefined ? utc : { offset, name: zoneName ?? '' };
  const instant = fromWallClock(yearDay === undefined ? clock : { ...clock, month: 1, day: yearDay }, zone);
  const { year, month, day } = readClock(instant, zone);
  const exists = year === clock.year && month === (given.month ?? month) && day === (given.day ?? day);
  return exists ? new Time(instant, zone) : undefined;
}
