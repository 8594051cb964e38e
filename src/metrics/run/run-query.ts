import { checkRowCount, readCapped } from '../../base/values/row-cap.ts';
import { inBatches, type PendingRows } from '../../base/async/batches.ts';
import type { Answer, RowOrder } from '../../base/values/result.ts';
import { compile } from '../compile/compile.ts';
import type { CompileScope } from '../compile/scope.ts';
import type { MetricsContext } from '../context.ts';
import { maxPivotCells } from '../limits.ts';
import { pivot } from './pivot.ts';
import type { QueryPlan } from '../plan/plan.ts';
import { prepareQuery } from './prepare.ts';
import type { MetricsQuery } from '../query.ts';
import { reportUsage } from './report-usage.ts';
import { crossCheck } from '../rollups/cross-check.ts';
import { routeQuery } from '../rollups/route.ts';
import { runSelect, streamSelect } from './statement.ts';

/** Plans a metrics query and chooses its table. Its SQL runs only when the rows are asked for. */
export async function openQuery(query: MetricsQuery, context: MetricsContext): Promise<PendingRows> {
  const { plan, scope } = await prepareQuery(query, context);
  reportUsage(plan, context);
  const routed = await routeQuery(plan, scope, context);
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
