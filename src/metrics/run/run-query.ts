import { checkRowCount, readCapped } from '../../base/values/row-cap.ts';
import { inBatches, type PendingRows } from '../../base/async/batches.ts';
import type { Answer, RowOrder } from '../../base/values/result.ts';
import { compile } from '../compile/compile.ts';
import type { CompileScope } from '../compile/scope.ts';
import { runSelect, streamSelect, type MetricsContext } from '../context.ts';
import { maxPivotCells, type MetricsQuery } from '../query.ts';
import { pivot } from './pivot.ts';
import { filteredDimensions, usageOfPlan, type QueryPlan } from '../plan/plan.ts';
import { prepareQuery } from './prepare.ts';
import { reportFilterFaults } from './report-filters.ts';
import { checkQueryLimits } from './query-limits.ts';
import { crossCheck, routeQuery } from '../rollups/route.ts';
import type { Place } from '../../base/errors.ts';
import { frameInSeconds } from '../compile/measure.ts';
import { isWholeList } from '../plan/condition.ts';
import { withInputs } from '../view/view.ts';

/** Plans a metrics query and chooses its table. Its SQL runs only when the rows are asked for. */
export async function openQuery(query: MetricsQuery, context: MetricsContext): Promise<PendingRows> {
  const { plan, scope } = await prepareQuery(query, context);
  checkQueryLimits(query, scope);
  reportUsage(plan, context);
  reportFilterFaults(plan, scope, context);
  const routed = await routeQuery(query, plan, scope, context);
  const ask = (each: CompileScope) => answer(plan, each, context);
  const served = routed ? { ...scope, source: routed.rollup } : scope;
  return {
    async answer() {
      const result = await ask(served);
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

function markedAsCheck(context: MetricsContext): MetricsContext {
  return {
    ...context,
    observer: (event) => context.observer?.(event.type === 'statement' ? { ...event, checks: true } : event),
  };
}

async function answer(plan: QueryPlan, scope: CompileScope, context: MetricsContext): Promise<Answer> {
  const select = compile(plan, scope);
  const keys = plan.sort.map(({ output, desc }) => ({ name: output.label, desc }));
  const order: RowOrder = keys.length > 0 ? { kind: 'keys', keys } : { kind: 'none' };
  const { rowCap } = context.settings;
  if (plan.pivotOn.length === 0) {
    return { ...(await readCapped(rowCap, (maxRows) => runSelect(context, select, maxRows))), order };
  }
  const pivoted = pivot(plan, await runSelect(context, select, maxPivotCells + 1));
  checkRowCount(pivoted.rows.length, rowCap);
  return { ...pivoted, order };
}

/** Tells the observer which fields a query reaches, and where Rill would answer it otherwise. */
function reportUsage(plan: QueryPlan, { observer, connection }: MetricsContext): void {
  if (!observer) return;
  const { groupings, metrics, predicates } = usageOfPlan(plan);
  const dimensions = new Set([
    ...groupings.map((grouping) => grouping.dimension),
    ...metrics.flatMap((metric) => ('dimension' in metric ? [metric.dimension] : [])),
    ...predicates.flatMap(filteredDimensions),
  ]);
  const measures = withInputs(metrics.flatMap((metric) => ('measure' in metric ? [metric.measure] : [])));
  for (const { place } of dimensions) observer({ type: 'reached', what: 'dimension', place });
  for (const { place } of measures) observer({ type: 'reached', what: 'measure', place });

  const { dialect } = connection;
  const warn = (place: Place, message: string) =>
    observer({ type: 'warning', place, message: `on ${dialect.syntax.name}, ${message}` });
  for (const { kind, subject } of predicates) {
    if (!dialect.rillJoinsListsToFilter || kind === 'in' || kind === 'in_subquery' || !isWholeList(subject))
      continue;
    const { name, place } = subject.dimension;
    warn(
      place,
      `Rill counts a row once for each element of "${name}" that this filter matches; Sluice counts it once`,
    );
  }
  for (const { name, place, window } of measures) {
    if (frameInSeconds(window?.frame, dialect))
      warn(place, `the INTERVAL in the frame of "${name}" is a Sluice addition, which fails under Rill`);
  }
}
