import {
  day,
  floorTo,
  formatDuration,
  hour,
  minute,
  parseInt64Duration,
  second,
} from '../../dates/duration.ts';
import { formatTime } from '../../dates/format.ts';
import { parseTime } from '../../dates/parse.ts';
import { Time, zeroTime } from '../../dates/time.ts';
import { zoneAt } from '../../dates/zones.ts';
import { fail, orElse } from '../../../origin/failure.ts';
import { TypedInteger, integerOf, typeOf, type Unmarked } from '../../values/value.ts';
import { anything, define, string, instanceOf, type CallContext, type FunctionTable } from '../signature.ts';

export const time = instanceOf(Time, 'a time', '; convert it with toDate');

function now({ context }: CallContext): Time {
  return Time.fromMilliseconds(context.clock.now());
}

/** A time, or integer seconds since the epoch. In Sprig, anything else silently means now. */
function looseInstant(value: Unmarked, call: CallContext): bigint {
  if (value instanceof Time) return value.instant;
  const seconds = ['int', 'int64'].includes(typeOf(value)) ? integerOf(value) : undefined;
  return seconds === undefined ? now(call).instant : seconds * second;
}

function formatInZone(layout: string, value: Unmarked, zone: string, call: CallContext): string {
  const instant = looseInstant(value, call);
  if (zone !== 'UTC') call.spend(layout.includes('MST') ? 100 * layout.length : 20);
  return formatTime(instant, zoneAt(zone, instant), layout);
}

function int64Of(value: Unmarked): bigint {
  return value instanceof TypedInteger && value.type === 'int64' ? value.value : 0n;
}

const roundUnits = Object.entries({ y: 365n * day, mo: 30n * day, d: day, h: hour, m: minute, s: second });

function roundedDuration(value: Unmarked, call: CallContext): string {
  let duration = typeof value === 'string' ? (parseInt64Duration(value) ?? 0n) : int64Of(value);
  if (value instanceof Time) duration = now(call).instant - value.instant;
  const size = duration < 0n ? -duration : duration;
  const [name, unit] = roundUnits.find(([, length]) => size > length) ?? [];
  return unit === undefined ? '0s' : `${size / unit}${name}`;
}

const dateInZone = define([string, anything, string], ([layout, value, zone], call) =>
  formatInZone(layout, value, zone, call),
);
const dateModify = define([string, time], ([change, start]) => start.plus(parseInt64Duration(change) ?? 0n));
const mustDateModify = define([string, time], ([change, start]) =>
  start.plus(parseInt64Duration(change) ?? fail(`bad duration "${change}"`)),
);

export const dateFunctions: FunctionTable = {
  now: define([], (_, call) => now(call)),
  date: define([string, anything], ([layout, value], call) => formatInZone(layout, value, 'UTC', call)),
  dateInZone,
  date_in_zone: dateInZone,
  htmlDate: define([anything], ([value], call) => formatInZone('2006-01-02', value, 'UTC', call)),
  htmlDateInZone: define([anything, string], ([value, zone], call) =>
    formatInZone('2006-01-02', value, zone, call),
  ),
  toDate: define([string, string], ([layout, text]) => orElse(() => parseTime(layout, text), zeroTime)),
  mustToDate: define([string, string], ([layout, text]) => parseTime(layout, text)),
  dateModify,
  date_modify: dateModify,
  mustDateModify,
  must_date_modify: mustDateModify,
  unixEpoch: define([time], ([{ instant }]) => String(floorTo(instant, second) / second)),
  ago: define([anything], ([value], call) =>
    formatDuration(floorTo(now(call).instant - looseInstant(value, call) + second / 2n, second)),
  ),
  duration: define([anything], ([value]) => {
    const seconds =
      typeof value === 'string' && /^[+-]?\d{1,18}$/.test(value) ? BigInt(value) : int64Of(value);
    return formatDuration(BigInt.asIntN(64, seconds * second));
  }),
  durationRound: define([anything], ([value], call) => roundedDuration(value, call)),
};
