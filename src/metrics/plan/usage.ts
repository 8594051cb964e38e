import type { ViewDimension } from '../view/view.ts';
import type { PlannedCondition, Grouping, Metric, QueryPlan, Predicate } from './plan.ts';

/** Everything that a plan or a condition reads, its subqueries included. */
export interface PlanUsage {
  readonly groupings: Grouping[];
  readonly metrics: Metric[];
  readonly predicates: Predicate[];
}

export function usageOfPlan(
  plan: QueryPlan,
  usage: PlanUsage = { groupings: [], metrics: [], predicates: [] },
): PlanUsage {
  usage.groupings.push(...plan.groupings);
  usage.metrics.push(...plan.metrics);
  const spine = plan.spine?.kind === 'where' ? plan.spine.where : undefined;
  for (const predicate of [plan.where, plan.having, spine].flatMap(predicatesOf)) {
    usage.predicates.push(predicate);
    if (predicate.kind === 'in_subquery') usageOfPlan(predicate.subquery, usage);
  }
  return usage;
}

/** A condition's leaves, without those inside its subqueries. */
export function predicatesOf(condition: PlannedCondition | undefined): Predicate[] {
  if (!condition) return [];
  return 'conditions' in condition ? condition.conditions.flatMap(predicatesOf) : [condition];
}

/** The dimensions that a predicate reads and the query does not select. */
export function filteredDimensions(predicate: Predicate): ViewDimension[] {
  const operands = 'other' in predicate ? [predicate.subject, predicate.other] : [predicate.subject];
  return operands.flatMap((operand) => (operand.kind === 'dimension' ? [operand.dimension] : []));
}
