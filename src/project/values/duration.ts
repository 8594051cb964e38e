import { goDurationNanoseconds, parseIsoDuration } from '../../time/duration.ts';
import type { Grain } from '../../time/grain.ts';
import type { YamlSection } from '../files/yaml-section.ts';

const dayMs = 86_400_000;

/** A duration in a file belongs to no date, so a month is 30 days and a year 365. */
const millisecondsIn: Readonly<Record<Grain, number>> = {
  millisecond: 1,
  second: 1000,
  minute: 60_000,
  hour: 3_600_000,
  day: dayMs,
  week: 7 * dayMs,
  month: 30 * dayMs,
  quarter: 90 * dayMs,
  year: 365 * dayMs,
};

/** Parses whole seconds, a duration with units (`1h30m`) or an ISO 8601 one (`PT6H`) into milliseconds. */
export function parseDuration(text: string): number {
  if (/^\d+$/.test(text)) return Number(text) * 1000;
  if (text.startsWith('P'))
    return parseIsoDuration(text).reduce((sum, { count, grain }) => sum + count * millisecondsIn[grain], 0);
  const nanoseconds = goDurationNanoseconds(text);
  if (nanoseconds === undefined) throw new Error(`"${text}" is not a duration, such as 90s, 1h30m or P1D`);
  if (nanoseconds < 0) throw new Error('a duration cannot be negative');
  return Number(nanoseconds) / 1e6;
}

/** Whether a duration is written with units from `ns` to `h`, which is the only form that some keys take. */
export function isPlainDuration(text: string): boolean {
  return goDurationNanoseconds(text) !== undefined;
}

/** Reads a key for which Rill takes only a plain duration. Any other form of duration is reported. */
export function readPlainDuration(section: YamlSection, key: string): number | undefined {
  const milliseconds = section.parsed(key, parseDuration);
  if (milliseconds !== undefined && !isPlainDuration(section.text(key) ?? ''))
    section.differs('duration-unit', [key]);
  return milliseconds;
}
