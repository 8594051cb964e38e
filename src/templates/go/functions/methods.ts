import { durationValue, floorTo, hour, millisecond, minute, second } from '../dates/duration.ts';
import { Time, zeroTime } from '../dates/time.ts';
import { fromWallClock, months, readClock, weekdays } from '../dates/wall-clock.ts';
import { int64, TypedInteger, integerOf, typeOf, type Unmarked } from '../values/value.ts';
import { time } from './sprig/dates.ts';
import { Version, versionMethods } from './sprig/semver.ts';
import {
  define,
  int,
  string,
  wrongType,
  type FunctionTable,
  type Parameter,
  type TemplateFunction,
} from './signature.ts';

/** A `time.Duration`, or a constant number of nanoseconds. */
const duration: Parameter<bigint> = {
  flow: 'taints',
  read(given, literal) {
    if (literal && typeof given === 'number' && Number.isInteger(given)) return BigInt(given);
    return (
      (literal || typeOf(given) === 'time.Duration' ? integerOf(given) : undefined) ??
      wrongType('a duration', given)
    );
  },
};

function timeMethods(self: Time): FunctionTable {
  const { instant, zone } = self;
  const clock = readClock(instant, zone);
  const field = (value: number): TemplateFunction => define([], () => BigInt(value));
  const since1970 = (unit: bigint): TemplateFunction =>
    define([], () => int64(floorTo(instant, unit) / unit));
  const snapped = (unit: bigint, lead: bigint): Time =>
    unit > 0n ? new Time(zeroTime.instant + floorTo(instant - zeroTime.instant + lead, unit), zone) : self;
  return {
    Year: field(clock.year),
    Month: define([], () => new TypedInteger(BigInt(clock.month), 'time.Month', months[clock.month - 1])),
    Day: field(clock.day),
    Hour: field(clock.hour),
    Minute: field(clock.minute),
    Second: field(clock.second),
    Nanosecond: field(clock.nanosecond),
    YearDay: field(clock.yearDay),
    Weekday: define(
      [],
      () => new TypedInteger(BigInt(clock.weekday), 'time.Weekday', weekdays[clock.weekday]),
    ),
    Unix: since1970(second),
    UnixMilli: since1970(millisecond),
    UnixMicro: since1970(1000n),
    UnixNano: since1970(1n),
    UTC: define([], () => new Time(instant)),
    Local: define([], () => new Time(instant)),
    IsZero: define([], () => instant === zeroTime.instant),
    String: define([], () => self.toString()),
    Format: define([string], ([layout]) => self.format(layout)),
    Add: define([duration], ([change]) => self.plus(change)),
    AddDate: define([int, int, int], ([years, monthCount, days]) => {
      const moved = {
        ...clock,
        year: clock.year + years,
        month: clock.month + monthCount,
        day: clock.day + days,
      };
      return new Time(fromWallClock(moved, zone), zone);
    }),
    Sub: define([time], ([other]) => durationValue(instant - other.instant)),
    Truncate: define([duration], ([unit]) => snapped(unit, 0n)),
    Round: define([duration], ([unit]) => snapped(unit, unit / 2n)),
    Before: define([time], ([other]) => instant < other.instant),
    After: define([time], ([other]) => instant > other.instant),
    Equal: define([time], ([other]) => instant === other.instant),
    Compare: define([time], ([other]) => BigInt(Math.sign(Number(instant - other.instant)))),
  };
}

function namedIntegerMethods({ value, type, label }: TypedInteger): FunctionTable {
  const named = { String: define([], () => label) };
  if (type !== 'time.Duration') return named;
  const size = value < 0n ? -value : value;
  const fractional = (unit: bigint): TemplateFunction =>
    define([], () => Number(value / unit) + Number(value % unit) / Number(unit));
  const whole = (unit: bigint): TemplateFunction => define([], () => int64(value / unit));
  const snapped = (unit: bigint, lead: bigint): TypedInteger =>
    durationValue(unit > 0n ? floorTo(size + lead, unit) * (value < 0n ? -1n : 1n) : value);
  return {
    ...named,
    Hours: fractional(hour),
    Minutes: fractional(minute),
    Seconds: fractional(second),
    Milliseconds: whole(millisecond),
    Microseconds: whole(1000n),
    Nanoseconds: whole(1n),
    Abs: define([], () => durationValue(size)),
    Truncate: define([duration], ([unit]) => snapped(unit, 0n)),
    Round: define([duration], ([unit]) => snapped(unit, unit / 2n)),
  };
}

function methodsOf(receiver: Unmarked): FunctionTable | undefined {
  if (receiver instanceof Time) return timeMethods(receiver);
  if (receiver instanceof Version) return versionMethods(receiver);
  return receiver instanceof TypedInteger && receiver.label !== undefined
    ? namedIntegerMethods(receiver)
    : undefined;
}

export function methodOf(receiver: Unmarked, name: string): TemplateFunction | undefined {
  const methods = methodsOf(receiver);
  return methods && Object.hasOwn(methods, name) ? methods[name] : undefined;
}
