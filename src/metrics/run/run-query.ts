import { checkRowCount, readCapped } from '../../base/values/row-cap.ts';
import { inBatches, type PendingRows } from '../../base/async/batches.ts';
import type { Observer } from '../../base/events.ts';
import type { Answer, RowOrder } from '../../base/values/result.ts';
import { compile } from '../compile/compile.ts';
import type { CompileScope } from '../compile/scope.ts';
import { runSelect, streamSelect, type MetricsContext } from '../context.ts';
import { maxPivotCells, type MetricsQuery } from '../query.ts';
import { pivot } from './pivot.ts';
import { filteredDimensions, measuresOf, usageOfPlan, type QueryPlan } from '../plan/plan.ts';
import { prepareQuery } from './prepare.ts';
import { reportFilterFaults } from './report-filters.ts';
import { checkQueryLimits } from './query-limits.ts';
import { routeQuery } from '../rollups/route.ts';
import { crossCheck } from '../rollups/cross-check.ts';
import { reportBuckets } from '../differences/buckets.ts';
import { reportData } from '../differences/data.ts';
import { reportShape } from '../differences/plan.ts';
import { type DataReview, reportingTo, type Review } from '../differences/report.ts';
import { isFormula } from '../plan/field-types.ts';

/** Plans a metrics query and chooses its table. Its SQL runs only when the rows are asked for. */
export async function openQuery(query: MetricsQuery, context: MetricsContext): Promise<PendingRows> {
  const { view, settings, observer } = context;
  const report = reportingTo(observer);
  const { plan, scope } = await prepareQuery(query, context, report);
  checkQueryLimits(query, scope);
  reportFilterFaults(plan, scope, context);
  const review = { plan, view, settings, dialect: scope.dialect, report };
  if (observer) {
    reportUsage(plan, observer);
    reportShape(query, review);
    reportBuckets(review, scope, context.now);
  }
  const routed = await routeQuery(query, plan, scope, context);
  const ask = (each: CompileScope) => answer(plan, each, context);
  const served = routed ? { ...scope, source: routed.rollup } : scope;
  return {
    async answer() {
      const result = await ask(served);
      if (context.probesDifferences) await reportData(withData(review, served, context), result);
      if (routed && context.crossCheck) {
        const askAgain = (each: CompileScope) => answer(plan, each, markedAsCheck(context));
        context.observer?.(await crossCheck({ plan, scope, routed, result, ask: askAgain }));
      }
      return result;
    },
    // A pivot's columns are known only after its last row.
    stream: () =>
      plan.pivotOn.length > 0 ? ask(served).then(inBatches) : streamSelect(context, compile(plan, served)),
  };
}

function withData(review: Review, served: CompileScope, context: MetricsContext): DataReview {
  const quiet = { ...context, observer: undefined, settings: { ...context.settings, rowCap: undefined } };
  return {
    ...review,
    scope: served,
    ask: (plan, scope = served) => answer(plan, scope, quiet),
    run: (select) => runSelect(quiet, select),
  };
}

function markedAsCheck(context: MetricsContext): MetricsContext {
  return {
    ...context,
    observer: (event) => context.observer?.(event.type === 'statement' ? { ...event, checks: true } : event),
  };
}

async function answer(plan: QueryPlan, scope: CompileScope, context: MetricsContext): Promise<Answer> {
  const select = compile(plan, scope);
  const keys = plan.sort.map(({ output, desc }) => ({ name: output.label, desc }));
  // A sorted column does not show if a later one has its name.
  const isShown = plan.sort.every(({ output }) => plan.outputs.includes(output));
  const order: RowOrder =
    keys.length > 0 && isShown ? { kind: 'keys', keys } : { kind: isShown ? 'none' : 'total' };
  const { rowCap } = context.settings;
  if (plan.pivotOn.length === 0) {
    return { ...(await readCapped(rowCap, (maxRows) => runSelect(context, select, maxRows))), order };
  }
  const pivoted = pivot(plan, await runSelect(context, select, maxPivotCells + 1));
  checkRowCount(pivoted.rows.length, rowCap);
  return { ...pivoted, order };
}

/** Tells the observer which fields a query reaches. */
function reportUsage(plan: QueryPlan, observer: Observer): void {
  const { groupings, metrics, predicates } = usageOfPlan(plan);
  const dimensions = new Set([
    ...groupings.map((grouping) => grouping.dimension),
    ...metrics.flatMap((metric) => ('dimension' in metric ? [metric.dimension] : [])),
    ...predicates.flatMap(filteredDimensions),
  ]);
  const measures = measuresOf(metrics);
  for (const { place } of dimensions) observer({ type: 'reached', what: 'dimension', place });
  for (const measure of measures) {
    if (!isFormula(measure)) observer({ type: 'reached', what: 'measure', place: measure.place });
  }
}
