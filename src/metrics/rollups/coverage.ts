import { floor } from '../../time/calendar.ts';
import { compareGrains } from '../../time/grain.ts';
import { formatInstant, type InstantRange } from '../../time/instant.ts';
import { isBucketStart, nextBucket } from '../time/buckets.ts';
import type { TimeBounds } from '../context.ts';
import type { ViewRollup } from '../view/view.ts';
import { type QueryNeeds, rollupCalendar } from './query-needs.ts';
import { cutByZone, type RollupRejection } from './eligibility.ts';

/** An eligible rollup, with its time bounds and the base's. Undefined bounds mean no rows. */
export interface RollupCandidate {
  readonly rollup: ViewRollup;
  readonly bounds: TimeBounds | undefined;
  readonly baseBounds: TimeBounds | undefined;
}

const allTime: InstantRange = { start: -Infinity, end: Infinity };

/** Finds the first reason why a rollup's rows do not cover the times that a query reads. */
export function findCoverageGap(candidate: RollupCandidate, needs: QueryNeeds): RollupRejection | undefined {
  const { rollup } = candidate;
  const held = heldBy(candidate, needs);
  if (!held) return { reason: 'start_not_covered', detail: 'it has no rows' };
  const base = heldByBase(candidate) ?? held;

  for (const { start, end } of rangesOf(needs)) {
    const cut = cutByZone(rollup, needs, {
      start: Math.max(start, held.start),
      end: Math.min(end, held.end),
    });
    if (cut) return cut;
    if (end < base.end && !isBucketStart(end, rollup.grain, rollupCalendar(needs.view, rollup))) {
      const detail = `${formatInstant(end)} is inside one of its ${rollup.grain}s, and the base has later rows`;
      return { reason: 'end_not_aligned', detail };
    }
    const [first, last] = [Math.max(start, base.start), Math.min(end, base.end)];
    if (held.start > first) {
      const detail = `it starts at ${formatInstant(held.start)}, after ${formatInstant(first)}`;
      return { reason: 'start_not_covered', detail };
    }
    if (held.end < last) {
      const detail = `it ends at ${formatInstant(held.end)}, and the query reads later rows`;
      return { reason: 'end_not_covered', detail };
    }
  }
  return undefined;
}

/** Picks the rollup that returns the widest span. A tie goes to the coarsest, and then to the first. */
export function bestRollup(
  candidates: readonly RollupCandidate[],
  needs: QueryNeeds,
): RollupCandidate | undefined {
  const span = (candidate: RollupCandidate) =>
    rangesOf(needs)
      .map((range) => reachOf(candidate, needs, range))
      .reduce((total, reach) => total + (reach ? Math.max(0, reach.end - reach.start) : 0), 0);
  return candidates.toSorted((a, b) => span(b) - span(a) || compareGrains(b.rollup.grain, a.rollup.grain))[0];
}

/**
 * Finds the period in which both tables have whole buckets. Where the rollup reaches past the base table, the
 * base's outermost bucket may have lost rows to retention, so it is left out.
 */
export function sharedPeriod(
  candidate: RollupCandidate,
  needs: QueryNeeds,
): { start: number | undefined; end: number | undefined } {
  const [reach, base] = [reachOf(candidate, needs, allTime), heldByBase(candidate)];
  if (!reach || !base) return { start: 0, end: 0 };
  const { grain } = candidate.rollup;
  const calendar = rollupCalendar(needs.view, candidate.rollup);
  return {
    start: reach.start < base.start ? nextBucket(base.start - 1, grain, calendar) : undefined,
    end: reach.end > base.end ? floor(base.end, grain, calendar) : undefined,
  };
}

function heldBy({ rollup, bounds }: RollupCandidate, { view }: QueryNeeds): InstantRange | undefined {
  if (!bounds) return undefined;
  const end = bounds.declared
    ? bounds.max
    : nextBucket(bounds.max, rollup.grain, rollupCalendar(view, rollup));
  return { start: bounds.min, end };
}

function heldByBase({ baseBounds }: RollupCandidate): InstantRange | undefined {
  return baseBounds && { start: baseBounds.min, end: baseBounds.max + (baseBounds.declared ? 0 : 1) };
}

/** Finds the part of a range that a rollup holds. An outer bucket counts only as far as the base has rows. */
function reachOf(
  candidate: RollupCandidate,
  needs: QueryNeeds,
  range: InstantRange,
): InstantRange | undefined {
  const [held, base] = [heldBy(candidate, needs), heldByBase(candidate)];
  if (!held) return undefined;
  const [start, end] = [Math.max(held.start, range.start), Math.min(held.end, range.end)];
  if (!base) return { start, end };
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
