import type { CompileScope } from '../compile/scope.ts';
import type { QueryPlan } from '../plan/plan.ts';
import { sharedPeriod } from './coverage.ts';
import type { CrossCheckEvent } from '../../base/events.ts';
import type { Answer } from '../../base/values/result.ts';
import { namesOf } from '../../project/names.ts';
import { formatRange } from '../run/prepare.ts';
import type { ChosenRollup } from './route.ts';

interface RollupAnswer {
  readonly plan: QueryPlan;
  /** The scope of the same query on the base table. */
  readonly scope: CompileScope;
  readonly routed: ChosenRollup;
  readonly result: Answer;
  readonly ask: (scope: CompileScope) => Promise<Answer>;
}

/** Asks the base table what a rollup was asked, over the period that both cover. */
export async function crossCheck(served: RollupAnswer): Promise<CrossCheckEvent> {
  const { plan, scope, routed, result, ask } = served;
  const { rollup, needs } = routed;
  const { start, end } = sharedPeriod(routed, needs);
  const dimension = scope.view.timeDimension;
  const period =
    dimension && (start !== undefined || end !== undefined) ? { dimension, start, end } : undefined;
  const [base, rolledUp] = await Promise.all([
    ask({ ...scope, period }),
    period ? ask({ ...scope, period, source: rollup }) : result,
  ]);
  const dimensions = plan.outputs
    .filter((output) => output.field.kind === 'grouping')
    .map((output) => output.label);
  return {
    type: 'cross_check',
    rollup: { table: rollup.name, place: rollup.place, answer: rolledUp },
    base: { table: scope.view.base.name, answer: base },
    measures: namesOf(rolledUp.columns).filter((name) => !dimensions.includes(name)),
    ...formatRange({ start, end }),
  };
}
