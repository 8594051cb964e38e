import { createRequire } from 'node:module';
import type * as Croner from 'croner';
import { isPlainDuration, parseDuration } from './duration.ts';
import { parseZone } from './zone.ts';

/** What a `cron` value says. It has a pattern, or an interval if it is written with `@every`. */
export interface CronSchedule {
  readonly pattern?: string;
  readonly everyMs?: number;
  /** The zone of a leading `CRON_TZ=`. */
  readonly timeZone: string | undefined;
  /** False for a form that only Sluice reads, such as six fields or `L`. */
  readonly rillReads: boolean;
}

/** The highest value of each of the five fields. */
const highest = [59, 23, 31, 12, 6];
const value = '(?:\\d+|[a-z]{3})';
const range = new RegExp(`^(?:[*?]|${value}(?:-${value})?)(?:/\\d+)?$`, 'i');

export function parseCron(text: string): CronSchedule {
  const [, zone, schedule = text.trim()] = /^(?:CRON_)?TZ=(\S+) +(.*\S)/.exec(text) ?? [];
  const timeZone = zone === undefined ? undefined : parseZone(zone);
  const interval = /^@every +(.*)/.exec(schedule)?.[1];
  if (interval !== undefined)
    return { everyMs: parseDuration(interval), timeZone, rillReads: isPlainDuration(interval) };

  const fields = schedule.replace('@midnight', '@daily').split(/\s+/);
  const pattern = (fields.length === highest.length ? fields.map(forCroner) : fields).join(' ');
  try {
    // Few projects have a schedule, so the library loads on first use.
    new (createRequire(import.meta.url)('croner') as typeof Croner).CronPattern(pattern);
  } catch (cause) {
    throw new Error(`"${text}" is not a cron schedule, such as "0 6 * * *"`, { cause });
  }
  return { pattern, timeZone, rillReads: /^@[a-z]+$/.test(schedule) || isStandard(fields) };
}

/** Spells out `?`, and a step from one value such as `5/15`, as the library wants them. */
function forCroner(field: string, index: number): string {
  return field.replaceAll('?', '*').replace(/(?<=^|,)(\w+)\//g, `$1-${highest[index]}/`);
}

function isStandard(fields: readonly string[]): boolean {
  const weekdays = fields.at(-1) ?? '';
  return (
    fields.length === highest.length &&
    fields.flatMap((field) => field.split(',')).every((each) => range.test(each)) &&
    !/(?<!\/)\b7\b|-sun\b/i.test(weekdays)
  );
}
