// This folder works out where Rill would answer a metrics query otherwise than Sluice does, or refuse it.
import { type DifferenceId, reportOf } from '../../base/differences/register.ts';
import type { Place } from '../../base/errors.ts';
import type { Observer } from '../../base/events.ts';
import type { Result } from '../../base/values/result.ts';
import type { QuerySettings } from '../../project/query-settings.ts';
import type { Dialect } from '../../sql/dialect.ts';
import type { Select } from '../../sql/tree.ts';
import type { CompileScope } from '../compile/scope.ts';
import type { QueryPlan } from '../plan/plan.ts';
import type { View } from '../view/view.ts';

/** Tells that Rill would treat a query otherwise. Without a `place`, the query itself is to blame. */
export type Report = (id: DifferenceId, subject?: string, place?: Place) => void;

/** A planned query, while it is searched for differences. */
export interface Review {
  readonly plan: QueryPlan;
  readonly view: View;
  readonly dialect: Dialect;
  readonly settings: QuerySettings;
  readonly report: Report;
}

/** A query that has been answered. `ask` and `run` read further rows from the same table, unobserved. */
export interface DataReview extends Review {
  readonly scope: CompileScope;
  readonly ask: (plan: QueryPlan, scope?: CompileScope) => Promise<Result>;
  readonly run: (select: Select) => Promise<Result>;
}

/** Makes a `Report` that tells the observer each thing once. */
export function reportingTo(observer: Observer | undefined): Report {
  const told = new Set<string>();
  return (id, subject, place) => {
    const report = reportOf(id, place, subject);
    if (!told.has(report.message)) observer?.(report);
    told.add(report.message);
  };
}
