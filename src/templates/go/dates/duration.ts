import { goDurationNanoseconds } from '../../../time/duration.ts';
import { fitsInt64 } from '../values/convert.ts';
import { TypedInteger } from '../values/value.ts';

// Durations are nanoseconds, as in Go.
export const millisecond = 1_000_000n;
export const second = 1000n * millisecond;
export const minute = 60n * second;
export const hour = 60n * minute;
export const day = 24n * hour;

/** Go refuses a duration whose size does not fit in 64 bits. */
export function parseInt64Duration(text: string): bigint | undefined {
  const duration = goDurationNanoseconds(text);
  return fitsInt64(duration) && fitsInt64(-duration) ? duration : undefined;
}

function inUnits(size: bigint, unit: bigint): string {
  const fraction = String(unit + (size % unit))
    .slice(1)
    .replace(/0+$/, '');
  return String(size / unit) + (fraction && `.${fraction}`);
}

export function formatDuration(duration: bigint): string {
  if (duration < 0n) return `-${formatDuration(-duration)}`;
  if (duration === 0n) return '0s';
  if (duration < 1000n) return `${duration}ns`;
  if (duration < millisecond) return `${inUnits(duration, 1000n)}µs`;
  if (duration < second) return `${inUnits(duration, millisecond)}ms`;
  const hours = duration >= hour ? `${duration / hour}h` : '';
  const minutes = duration >= minute ? `${(duration % hour) / minute}m` : '';
  return `${hours}${minutes}${inUnits(duration % minute, second)}s`;
}

/** Makes a `time.Duration`, clamped to the 292 years or so that one holds either way. */
export function durationValue(duration: bigint): TypedInteger {
  const extreme = duration < 0n ? -(2n ** 63n) : 2n ** 63n - 1n;
  const held = fitsInt64(duration) ? duration : extreme;
  return new TypedInteger(held, 'time.Duration', formatDuration(held));
}

export function floorTo(amount: bigint, unit: bigint): bigint {
  return amount - (((amount % unit) + unit) % unit);
}
