import { checkTimeZone, offsetAt } from '../../../time/zone.ts';
import { SluiceError } from '../../../base/errors.ts';
import { millisecond } from './duration.ts';
import { formatOffset } from './format.ts';
import { checkRange, utc, type FixedZone } from './wall-clock.ts';

// Each locale knows the abbreviations of its own region only.
const locales = ['en-US', 'en-GB', 'en-IN', 'en-AU', 'en-ZA', 'en-CA', 'ja-JP', 'en-HK'];

// Where the tz database, which Go reads, differs from every locale.
const exceptions = new Map(
  Object.entries({
    'Asia/Shanghai': 'CST',
    'Asia/Taipei': 'CST',
    'Asia/Seoul': 'KST',
    'Asia/Dubai': '+04',
    'Asia/Jakarta': 'WIB',
    'Asia/Karachi': 'PKT',
    'Asia/Manila': 'PST',
    'Europe/Moscow': 'MSK',
  }),
);

function abbreviation(timeZone: string, instant: number): string | undefined {
  if (exceptions.has(timeZone)) return exceptions.get(timeZone);
  for (const locale of locales) {
    const parts = new Intl.DateTimeFormat(locale, { timeZone, timeZoneName: 'short' }).formatToParts(instant);
    const name = parts.find(({ type }) => type === 'timeZoneName')?.value ?? '';
    if (/^[A-Z]+$/.test(name)) return name;
  }
  return undefined;
}

/** An IANA zone at `instant`. As in Sprig, an unknown name means UTC. */
export function zoneAt(name: string, instant: bigint): FixedZone {
  if (['', 'UTC', 'Local'].includes(name)) return utc;
  checkRange(instant);
  try {
    const [timeZone, time] = [checkTimeZone(name), Number(instant / millisecond)];
    const offset = offsetAt(time, timeZone) / 1000;
    return {
      offset,
      get name() {
        return abbreviation(timeZone, time) ?? formatOffset(offset, offset % 3600 === 0 ? '-07' : '-0700');
      },
    };
  } catch (error) {
    if (error instanceof SluiceError) return utc;
    throw error;
  }
}
