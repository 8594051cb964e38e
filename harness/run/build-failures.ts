// Explains why a test that expects the whole project to build has failed. The test's rows would repeat an
// error for each resource that depends on the broken one.
import { groupBy, type RuntimeEvent } from '../../src/base/index.ts';
import type { Outcome, Verdict } from '../compare/index.ts';
import { showPlace } from '../text/display.ts';
import { count } from '../text/wording.ts';

/** Gives each cause once, in place of the diff of a `resource_status` that was expected to have no rows. */
export function withBuildCauses(
  verdict: Verdict,
  outcome: Outcome,
  events: readonly RuntimeEvent[],
): Verdict {
  if (verdict.ok || verdict.reason !== 'rows' || !verdict.diff || !('answer' in outcome)) return verdict;
  const failures = events.filter((event) => event.type === 'build_failure');
  const { unexpected, missing } = verdict.diff.counts;
  if (missing > 0 || unexpected !== outcome.answer.rows.length || unexpected !== failures.length)
    return verdict;

  // A model or a view that reads a broken model has that model's own error.
  const own = failures.filter(({ code }) => code !== 'dependency_failed');
  const located = groupBy(own, ({ place, message }) => (place ? `${showPlace(place)}: ${message}` : message));
  const [first] = own;
  if (!first) return verdict;
  const names = failures.map(({ resource }) => resource).sort();
  return {
    ok: false,
    reason: 'not_built',
    summary: `the project has ${count(located.size, 'error')}`,
    notes: [
      located.size === 1 ? first.message : [...located.keys()].sort().join('\n\n'),
      ...(names.length > located.size ? [`\nThese resources do not build: ${names.join(', ')}.`] : []),
    ],
    place: (located.size === 1 && first.place) || verdict.place,
  };
}
