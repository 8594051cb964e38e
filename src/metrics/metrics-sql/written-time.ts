// Reads the text that date arithmetic starts from. Rill takes most ways in which people write a time.
import { formatInstant, parseExactInstant } from '../../time/instant.ts';

/** A time as a clock shows it, with its offset from UTC as RFC 3339 writes one: `Z` or `+05:30`. */
export interface WrittenTime {
  readonly wallTime: number;
  readonly offset: string;
}

const monthNames =
  'january february march april may june july august september october november december'.split(' ');

const [year, month, day] = ['(?<year>\\d{4})', '(?<month>\\d\\d?)', '(?<day>\\d\\d?)'];
const monthName = '(?<month>[A-Za-z]{3,9})';
const weekday = '(?:(?:Mon|Tue|Wed|Thu|Fri|Sat|Sun)[a-z]*,? )?';
const clock =
  '(?<hour>\\d\\d?):(?<minute>\\d\\d)(?::(?<second>\\d\\d(?:\\.\\d{1,9})?))?(?: ?(?<half>[AP]M|[ap]m))?';
const zone = '(?:Z| ?(?<hours>[+-]\\d\\d)(?::?(?<minutes>\\d\\d))?)?(?: [A-Z]{3,4})?';

const withClock = (date: string) => new RegExp(`^${date}(?:[T ]${clock}${zone})?$`);

const forms = [
  withClock(`${year}(?<sign>[-/])${month}\\k<sign>${day}`),
  withClock(`${year}\\.${month}\\.${day}`),
  withClock(`${year}-${monthName}-${day}`),
  withClock(`${month}(?<sign>[/.])${day}\\k<sign>(?<year>\\d{4}|\\d\\d)`),
  withClock(`${day}-${month}-${year}`),
  withClock(`${weekday}${day}(?<sign>[- ])${monthName}\\k<sign>${year}`),
  withClock(`${weekday}${monthName} ${day}(?:st|nd|rd|th)?,? ${year}`),
  /^(?<year>\d{4})(?:[-/](?<month>\d\d))?$/,
  /^(?<year>\d{4})(?<month>\d\d)(?<day>\d\d)(?:(?<hour>\d\d)(?<minute>\d\d)(?<second>\d\d))?$/,
];

/** Reads `2024-02-01 10:00`, `02/01/2024` with the month first, `Feb 1, 2024`, `20240201`, a Unix time, and the like. */
export function readWrittenTime(text: string): WrittenTime | undefined {
  const trimmed = text.trim();
  if (/^(?:\d{10}|\d{13})$/.test(trimmed)) return { wallTime: Number(trimmed.padEnd(13, '0')), offset: 'Z' };
  return timeOf(forms.map((form) => form.exec(trimmed)).find(Boolean)?.groups);
}

export function formatWrittenTime({ wallTime, offset }: WrittenTime): string {
  return formatInstant(wallTime).replace('Z', offset);
}

function timeOf(fields: Partial<Record<string, string>> | undefined): WrittenTime | undefined {
  if (!fields) return undefined;
  const { half, hours, minutes = '00', second = '00' } = fields;
  const hour = half ? (Number(fields.hour) % 12) + (/p/i.test(half) ? 12 : 0) : (fields.hour ?? 0);
  const date = [fullYear(fields.year ?? ''), monthNumber(fields.month ?? '1'), fields.day ?? 1].map(
    twoDigits,
  );
  const wallTime = parseExactInstant(
    `${date.join('-')}T${twoDigits(hour)}:${fields.minute ?? '00'}:${second}`,
  );
  const offset = hours === undefined || Number(hours + minutes) === 0 ? 'Z' : `${hours}:${minutes}`;
  return wallTime === undefined ? undefined : { wallTime, offset };
}

function fullYear(digits: string): string {
  return digits.length === 4 ? digits : `${Number(digits) >= 69 ? 19 : 20}${digits}`;
}

function monthNumber(text: string): number {
  const name = text.toLowerCase();
  return Number(text) || monthNames.findIndex((each) => each === name || each.slice(0, 3) === name) + 1;
}

function twoDigits(part: string | number): string {
  return String(part).padStart(2, '0');
}
