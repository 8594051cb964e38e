import { add, floor } from '../../time/calendar.ts';
import { compareGrains } from '../../time/grain.ts';
import { formatInstant, type InstantRange } from '../../time/instant.ts';
import { isBucketStart, nextBucket } from '../time/buckets.ts';
import type { TimeBounds } from '../context.ts';
import type { ViewRollup } from '../view/view.ts';
import { type QueryNeeds, rollupCalendar } from './query-needs.ts';
import type { RollupRejection } from './rejection.ts';

/** An eligible rollup, with its time bounds and the base's. Undefined bounds mean no rows. */
export interface RollupCandidate {
  readonly rollup: ViewRollup;
  readonly bounds: TimeBounds | undefined;
  readonly baseBounds: TimeBounds | undefined;
}

const allTime: InstantRange = { start: -Infinity, end: Infinity };

/** Finds the first reason why a rollup's rows do not cover a query's times, as far as Rill checks that. */
export function findCoverageGap(candidate: RollupCandidate, needs: QueryNeeds): RollupRejection | undefined {
  const { rollup, baseBounds } = candidate;
  const held = assumedSpan(candidate, needs);
  if (!held) return { reason: 'start_not_covered', detail: 'it has no rows' };
  const base = baseBounds ? { start: baseBounds.min, end: baseBounds.max } : held;

  const isBounded = needs.ranges.some(({ start, end }) => start !== undefined || end !== undefined);
  for (const { start, end } of isBounded ? needs.ranges : []) {
    const calendar = rollupCalendar(needs.view, rollup);
    if (end !== undefined && baseBounds && end <= base.end && !isBucketStart(end, rollup.grain, calendar)) {
      const detail = `${formatInstant(end)} is inside one of its ${rollup.grain}s, and the base has later rows`;
      return { reason: 'end_not_aligned', detail };
    }
    // An open end is not checked.
    const gap = gapIn(held, base, { start: start ?? Infinity, end: end ?? -Infinity });
    if (gap) return gap;
  }
  return isBounded ? undefined : gapIn(held, base, allTime);
}

/** Finds rows that the query reads and the rollup lacks, although it has passed `findCoverageGap`. */
export function findUncheckedGap(candidate: RollupCandidate, needs: QueryNeeds): RollupRejection | undefined {
  const [held, base] = [heldBy(candidate, needs), heldByBase(candidate)];
  const gap =
    held &&
    base &&
    rangesOf(needs)
      .map((range) => gapIn(held, base, range))
      .find(Boolean);
  return gap && { ...gap, difference: 'rollup-coverage' };
}

function gapIn(held: InstantRange, base: InstantRange, range: InstantRange): RollupRejection | undefined {
  const first = Math.max(range.start, base.start);
  if (held.start > first) {
    const detail = `it starts at ${formatInstant(held.start)}, after ${formatInstant(first)}`;
    return { reason: 'start_not_covered', detail };
  }
  if (held.end >= Math.min(range.end, base.end)) return undefined;
  const detail = `it ends at ${formatInstant(held.end)}, and the query reads later rows`;
  return { reason: 'end_not_covered', detail };
}

/** Picks the rollup whose part of the time range starts first, then ends last, then the coarsest and first. */
export function bestRollup(
  candidates: readonly RollupCandidate[],
  needs: QueryNeeds,
): RollupCandidate | undefined {
  const [range = allTime] = rangesOf(needs);
  const reach = (candidate: RollupCandidate) => overlap(assumedSpan(candidate, needs) ?? allTime, range);
  return candidates.toSorted(
    (a, b) =>
      reach(a).start - reach(b).start ||
      reach(b).end - reach(a).end ||
      compareGrains(b.rollup.grain, a.rollup.grain),
  )[0];
}

/** The parts of a query's time ranges that a rollup holds. */
export function spansRead(candidate: RollupCandidate, needs: QueryNeeds): InstantRange[] {
  const held = heldBy(candidate, needs);
  return held ? rangesOf(needs).map((range) => overlap(held, range)) : [];
}

function overlap(a: InstantRange, b: InstantRange): InstantRange {
  return { start: Math.max(a.start, b.start), end: Math.min(a.end, b.end) };
}

/**
 * Finds the period in which both tables have whole buckets. Where the rollup reaches past the base table, the
 * base's outermost bucket may have lost rows to retention, so it is left out.
 */
export function sharedPeriod(
  candidate: RollupCandidate,
  needs: QueryNeeds,
): { start: number | undefined; end: number | undefined } {
  const [reach, base] = [reachOf(candidate, needs), heldByBase(candidate)];
  if (!reach || !base) return { start: 0, end: 0 };
  const { grain } = candidate.rollup;
  const calendar = rollupCalendar(needs.view, candidate.rollup);
  return {
    start: reach.start < base.start ? nextBucket(base.start - 1, grain, calendar) : undefined,
    end: reach.end > base.end ? floor(base.end, grain, calendar) : undefined,
  };
}

function heldBy(candidate: RollupCandidate, needs: QueryNeeds): InstantRange | undefined {
  const { bounds } = candidate;
  return bounds?.declared ? { start: bounds.min, end: bounds.max } : assumedSpan(candidate, needs);
}

/** Rill takes a rollup to reach one bucket past its latest time, even if that is the end of a declared range. */
function assumedSpan({ rollup, bounds }: RollupCandidate, { view }: QueryNeeds): InstantRange | undefined {
  return bounds && { start: bounds.min, end: add(bounds.max, 1, rollup.grain, rollupCalendar(view, rollup)) };
}

function heldByBase({ baseBounds }: RollupCandidate): InstantRange | undefined {
  return baseBounds && { start: baseBounds.min, end: baseBounds.max + (baseBounds.declared ? 0 : 1) };
}

/** Finds the times that a rollup holds. An outer bucket counts only as far as the base has rows. */
function reachOf(candidate: RollupCandidate, needs: QueryNeeds): InstantRange | undefined {
  const [held, base] = [heldBy(candidate, needs), heldByBase(candidate)];
  if (!held || !base) return held;
  const { start, end } = held;
  const { grain } = candidate.rollup;
  const calendar = rollupCalendar(needs.view, candidate.rollup);
  return {
    start: start < floor(base.start, grain, calendar) ? start : Math.max(start, base.start),
    end: end > nextBucket(base.end - 1, grain, calendar) ? end : Math.min(end, base.end),
  };
}

function rangesOf({ ranges }: QueryNeeds): InstantRange[] {
  return ranges.length > 0
    ? ranges.map(({ start = -Infinity, end = Infinity }) => ({ start, end }))
    : [allTime];
}
