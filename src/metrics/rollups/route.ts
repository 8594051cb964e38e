import { reportOf } from '../../base/differences/register.ts';
import { inSpan } from '../../base/tracing.ts';
import { sameName } from '../../project/names.ts';
import { nameOf, significantTokens } from '../../sql/tokens.ts';
import { boundsOf } from '../time/bounds.ts';
import type { CompileScope } from '../compile/scope.ts';
import type { MetricsContext, TimeBounds } from '../context.ts';
import type { QueryPlan } from '../plan/plan.ts';
import type { MetricsQuery } from '../query.ts';
import type { ViewDimension, ViewRollup } from '../view/view.ts';
import { bestRollup, findCoverageGap, type RollupCandidate } from './coverage.ts';
import { type QueryNeeds, needsOf } from './query-needs.ts';
import { findIneligibility } from './eligibility.ts';
import { findHazard } from './hazards.ts';
import { policyColumnsOn } from './policy-columns.ts';
import type { RollupRejection } from './rejection.ts';

export interface ChosenRollup extends RollupCandidate {
  readonly needs: QueryNeeds;
}

/**
 * Chooses the rollup that serves a query, or gives undefined for the base table. The rules are pure functions
 * in the files beside this one. This reads the time bounds that they need, and reports the choice.
 */
export async function routeQuery(
  query: MetricsQuery,
  plan: QueryPlan,
  scope: CompileScope,
  context: MetricsContext,
): Promise<ChosenRollup | undefined> {
  const { view, observer } = context;
  const { timeDimension } = view;
  const rejections = new Map<ViewRollup, RollupRejection>();
  const routed =
    timeDimension && view.rollups.length > 0
      ? await inSpan('sluice.rollup.select', { 'sluice.metrics_view': view.name }, async (span) => {
          const chosen = await choose(needsOf(query, plan, scope), timeDimension, scope, context, rejections);
          span.setAttribute('sluice.table', (chosen?.rollup ?? view.base).name);
          return chosen;
        })
      : undefined;

  const rejected = [...rejections].map(([{ name }, { reason, detail }]) => ({ table: name, reason, detail }));
  observer?.({
    type: 'routing',
    view: view.name,
    table: (routed?.rollup ?? view.base).name,
    isRollup: !!routed,
    rejected,
  });
  if (routed) observer?.({ type: 'reached', what: 'rollup', place: routed.rollup.place });
  return routed;
}

async function choose(
  needs: QueryNeeds,
  time: ViewDimension,
  scope: CompileScope,
  context: MetricsContext,
  rejections: Map<ViewRollup, RollupRejection>,
): Promise<ChosenRollup | undefined> {
  const { view } = context;
  const able: RollupCandidate[] = [];
  const ableInRill: RollupCandidate[] = [];
  let base: Promise<TimeBounds | undefined> | undefined;

  for (const rollup of view.rollups) {
    await inSpan('sluice.rollup.candidate', { 'sluice.table': rollup.name }, async (span) => {
      let rejection = findIneligibility(rollup, needs);
      if (!rejection) {
        const baseBounds = await (base ??= boundsOf(context, view.base, time));
        const candidate = { rollup, baseBounds, bounds: await boundsOf(context, rollup, time) };
        rejection = findCoverageGap(candidate, needs);
        if (!rejection) {
          ableInRill.push(candidate);
          const policyColumns = await policyColumnsOn(rollup, needs, scope, context);
          rejection = findHazard(candidate, { ...needs, policyColumns });
        }
        if (!rejection) able.push(candidate);
      }
      if (rejection) rejections.set(rollup, rejection);
      span.setAttributes({
        'sluice.rollup.eligible': !rejection,
        'sluice.rollup.rejected': rejection?.reason,
      });
    });
  }

  const rillsChoice = bestRollup(ableInRill, needs)?.rollup;
  if (rillsChoice) reportHazard(rillsChoice, rejections.get(rillsChoice), context);
  if (rillsChoice && scope.rowFilters.some((filter) => namesBaseTable(filter, scope)))
    context.observer?.(reportOf('rollup-policy-table', rillsChoice.place));

  const chosen = bestRollup(able, needs);
  if (!chosen) return undefined;
  for (const { rollup } of able) {
    const detail = `"${chosen.rollup.name}" reaches further, is coarser, or comes first`;
    if (rollup !== chosen.rollup) rejections.set(rollup, { reason: 'outranked', detail });
  }
  return { ...chosen, needs };
}

/** Whether a filter names a column after the base table, and has no subquery that reads that table itself. */
function namesBaseTable(filter: string, { view, dialect }: CompileScope): boolean {
  const tokens = significantTokens(filter, dialect.syntax);
  const followers = tokens.flatMap((token, at) =>
    sameName(nameOf(token) ?? '', view.base.name) ? [tokens[at + 1]] : [],
  );
  return followers.length > 0 && followers.every((token) => token?.text === '.');
}

function reportHazard(
  { name, place }: ViewRollup,
  rejection: RollupRejection | undefined,
  { observer }: MetricsContext,
): void {
  if (!rejection?.difference) return;
  const { difference, detail } = rejection;
  // A policy and a rollup clash whatever is asked. For any other hazard, it is the question that must change.
  const isOfFile = rejection.reason === 'policy_column_missing';
  observer?.(reportOf(difference, isOfFile ? place : undefined, `the rollup "${name}" (${detail})`));
}
