import type { CrossCheckEvent } from '../../base/events.ts';
import type { Answer } from '../../base/values/result.ts';
import { namesOf } from '../../project/names.ts';
import type { Setting } from '../compile/setting.ts';
import type { Plan } from '../plan/plan.ts';
import { formatRange } from '../prepare.ts';
import { sharedPeriod } from './coverage.ts';
import type { Routed } from './route.ts';

interface Served {
  readonly plan: Plan;
  /** The scope of the same query on the base table. */
  readonly setting: Setting;
  readonly routed: Routed;
  /** What the rollup answered. */
  readonly result: Answer;
  readonly ask: (setting: Setting) => Promise<Answer>;
}

/** Asks the base table what a rollup was asked, over the period that both cover. */
export async function crossCheck({ plan, setting, routed, result, ask }: Served): Promise<CrossCheckEvent> {
  const { rollup, demand } = routed;
  const { start, end } = sharedPeriod(routed, demand);
  const dimension = setting.view.timeDimension;
  const period =
    dimension && (start !== undefined || end !== undefined) ? { dimension, start, end } : undefined;
  const [base, rolledUp] = await Promise.all([
    ask({ ...setting, period }),
    period ? ask({ ...setting, period, source: rollup }) : result,
  ]);
  const dimensions = plan.outputs
    .filter((output) => output.field.kind === 'grouping')
    .map((output) => output.label);
  return {
    type: 'cross_check',
    rollup: { table: rollup.name, place: rollup.place, answer: rolledUp },
    base: { table: setting.view.base.name, answer: base },
    measures: namesOf(rolledUp.columns).filter((name) => !dimensions.includes(name)),
    ...formatRange({ start, end }),
  };
}
