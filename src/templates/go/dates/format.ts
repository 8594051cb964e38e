import { months, readClock, weekdays, type ClockReading, type FixedZone } from './wall-clock.ts';

/** The parts of Go's reference time, `Mon Jan 2 15:04:05 MST 2006`, as a layout may spell them. */
export const layoutElement =
  /(January|Jan(?![a-z])|Monday|Mon(?![a-z])|MST|2006|002|0[1-6]|15|__2|_2(?!006)|[1-5]|PM|pm|[-Z]07(?::00:00|0000|:00|00)?|[.,](?:0+|9+)(?!\d))/g;

function padded(number: number, width = 2): string {
  return (number < 0 ? '-' : '') + String(Math.abs(number)).padStart(width, '0');
}

/** `element` is one of `-07`, `-0700`, `Z07:00` and the like. */
export function formatOffset(offset: number, element: string): string {
  if (offset === 0 && element.startsWith('Z')) return 'Z';
  const size = Math.abs(offset);
  const parts = [Math.floor(size / 3600), Math.floor(size / 60) % 60, size % 60];
  const shown = parts.slice(0, element.replace(/\D/g, '').length / 2).map((part) => padded(part));
  return (offset < 0 ? '-' : '+') + shown.join(element.includes(':') ? ':' : '');
}

function formatFraction(nanosecond: number, element: string): string {
  const digits = padded(nanosecond, 9).slice(0, element.length - 1);
  const shown = element.endsWith('9') ? digits.replace(/0+$/, '') : digits;
  return shown && element.charAt(0) + shown;
}

const writers: Readonly<
  Record<string, (clock: ClockReading, zone: FixedZone) => string | number | undefined>
> = {
  '2006': ({ year }) => padded(year, 4),
  '06': ({ year }) => padded(Math.max(year, 0) % 100),
  January: ({ month }) => months[month - 1],
  Jan: ({ month }) => months[month - 1]?.slice(0, 3),
  '01': ({ month }) => padded(month),
  '1': ({ month }) => month,
  Monday: ({ weekday }) => weekdays[weekday],
  Mon: ({ weekday }) => weekdays[weekday]?.slice(0, 3),
  '02': ({ day }) => padded(day),
  _2: ({ day }) => String(day).padStart(2),
  '2': ({ day }) => day,
  '002': ({ yearDay }) => padded(yearDay, 3),
  __2: ({ yearDay }) => String(yearDay).padStart(3),
  '15': ({ hour }) => padded(hour),
  '03': ({ hour }) => padded(hour % 12 || 12),
  '3': ({ hour }) => hour % 12 || 12,
  '04': ({ minute }) => padded(minute),
  '4': ({ minute }) => minute,
  '05': ({ second }) => padded(second),
  '5': ({ second }) => second,
  PM: ({ hour }) => (hour < 12 ? 'AM' : 'PM'),
  pm: ({ hour }) => (hour < 12 ? 'am' : 'pm'),
  MST: (_, zone) => zone.name || formatOffset(zone.offset, '-0700'),
};

export function formatTime(instant: bigint, zone: FixedZone, layout: string): string {
  const clock = readClock(instant, zone);
  return layout.replace(layoutElement, (element) => {
    if (/^[-Z]/.test(element)) return formatOffset(zone.offset, element);
    return /^[.,]/.test(element)
      ? formatFraction(clock.nanosecond, element)
      : String(writers[element]?.(clock, zone));
  });
}
