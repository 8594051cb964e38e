import type { CrossCheckEvent, RoutingEvent, RuntimeEvent } from '../../src/base/index.ts';
import { compareAnswers, type Expectation, type Failure } from '../compare/index.ts';

/** A rollup adds its floats in another order than the base table does. */
const floatTolerance = 1e-9;

export function checkRouting(
  expectation: Expectation | undefined,
  events: readonly RuntimeEvent[],
): Failure | undefined {
  if (events.some(({ type }) => type === 'unchecked')) return undefined;
  const crossCheckFailure = events
    .filter((event) => event.type === 'cross_check')
    .map((event) => crossCheck(event, expectation))
    .find(Boolean);
  return (
    crossCheckFailure ??
    (expectation &&
      checkTable(
        expectation,
        events.filter((event) => event.type === 'routing'),
      ))
  );
}

export function describeRouting({ table, isRollup, rejected }: RoutingEvent): string[] {
  return [
    ...rejected.map((each) => `${each.table}: ${each.reason}${each.detail && ` (${each.detail})`}`),
    `${table}: chosen${isRollup ? '' : ' (the base table)'}`,
  ];
}

function checkTable({ table, place }: Expectation, routings: readonly RoutingEvent[]): Failure | undefined {
  if (table === undefined) return undefined;
  const wrong = routings.find((routing) => routing.table.toLowerCase() !== table.toLowerCase());
  if (!wrong && routings.length > 0) return undefined;
  return {
    ok: false,
    reason: 'table',
    summary: `the table "${table}" was expected to serve the query, but ${wrong ? `"${wrong.table}" did` : 'no metrics query ran'}`,
    notes: wrong ? describeRouting(wrong) : [],
    place,
  };
}

function crossCheck(event: CrossCheckEvent, expectation: Expectation | undefined): Failure | undefined {
  const { base, rollup } = event;
  const labels = [`base table ${base.table}`, `rollup ${rollup.table}`] as const;
  const verdict = compareAnswers(base.answer, rollup.answer, {
    labels,
    ordered: false,
    tolerance: expectation?.tolerance,
    absoluteTolerance: expectation?.absoluteTolerance,
    floatTolerance,
  });
  if (verdict.ok) return undefined;

  const differing = new Set(
    verdict.diff?.rows.flatMap((row) => (row.kind === 'changed' ? row.differing : [])),
  );
  const named = (verdict.diff?.columns ?? [])
    .filter(({ name }, index) => differing.has(index) && event.measures.includes(name))
    .map(({ name }) => name);
  const measures = (named.length > 0 ? named : event.measures).map((name) => `"${name}"`).join(', ');
  const period = `${event.start ? ` from ${event.start}` : ''}${event.end ? ` until ${event.end}` : ''}`;
  return {
    ...verdict,
    reason: 'cross_check',
    summary: `the rollup "${rollup.table}" and the base table "${base.table}" disagree${measures && ` on ${measures}`}${period}`,
    notes: [
      'Either the rollup is stale, or the measure cannot be added up again, as with count(*), an average or a distinct count.',
      'If the difference is intended, set "cross_check: false" in the result.',
    ],
    place: rollup.place,
  };
}
