import { grainLength } from './grain.ts';
import { offsetAt } from './zone.ts';

// A wall time is what a zone's clocks show, held as the instant at which clocks in UTC show the same.
// Its days all last 24 hours, so calendar arithmetic on it is plain and cheap.

export function toWallTime(instant: number, zone: string): number {
  return instant + offsetAt(instant, zone);
}

/**
 * Resolves a skipped or repeated time as Rill does: to the earlier reading west of UTC, and the later
 * one from London eastwards. None of Temporal's disambiguation modes does that.
 */
export function fromWallTime(wallTime: number, zone: string): number {
  const instant = wallTime - offsetAt(wallTime - offsetAt(wallTime, zone), zone);
  if (wallTime % grainLength.day !== 0) return instant;
  // A skipped midnight stands for the first instant of its day, never for the evening before.
  return Math.max(instant, wallTime - offsetAt(instant, zone));
}

/** Gives the wall time, but starts a day whose midnight was skipped at 00:00, so that steps reach midnights. */
export function toCalendarTime(instant: number, zone: string): number {
  const wallTime = toWallTime(instant, zone);
  const beforeChange = instant + offsetAt(instant - 1, zone);
  return beforeChange < wallTime && beforeChange % grainLength.day === 0 ? beforeChange : wallTime;
}
