import { Struct } from '../values/value.ts';
import { millisecond } from './duration.ts';
import { formatTime } from './format.ts';
import { utc, type FixedZone } from './wall-clock.ts';

/** Go's `time.Time`. The host's zone is always UTC, so a zone here is a fixed offset. */
export class Time extends Struct {
  readonly type = 'time.Time';
  /** Nanoseconds since the epoch. */
  readonly instant: bigint;
  readonly zone: FixedZone;

  constructor(instant: bigint, zone: FixedZone = utc) {
    super();
    this.instant = instant;
    this.zone = zone;
  }

  static fromMilliseconds(milliseconds: number): Time {
    return new Time(BigInt(Math.round(milliseconds)) * millisecond);
  }

  plus(duration: bigint): Time {
    return new Time(this.instant + duration, this.zone);
  }

  format(layout: string): string {
    return formatTime(this.instant, this.zone, layout);
  }

  toString(): string {
    return this.format('2006-01-02 15:04:05.999999999 -0700 MST');
  }

  toJSON(): string {
    return this.format('2006-01-02T15:04:05.999999999Z07:00');
  }
}

/** The start of year 1. */
export const zeroTime = Time.fromMilliseconds(-62_135_596_800_000);
