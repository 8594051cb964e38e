import { SluiceError } from '../../base/errors.ts';
import { isKeyword, significantTokens } from '../../sql/tokens.ts';
import { literal } from '../../sql/tree.ts';
import { scan } from '../compile/scan.ts';
import type { CompileScope } from '../compile/scope.ts';
import { runSelect, type MetricsContext } from '../context.ts';
import type { ViewRollup } from '../view/view.ts';
import type { QueryNeeds } from './query-needs.ts';

/**
 * Gives the columns that the row filters would read of a rollup. A name in a subquery may be a column of the
 * subquery's own table, which only the engine can tell, so such filters are tried on the rollup.
 */
export async function policyColumnsOn(
  rollup: ViewRollup,
  { policyColumns }: QueryNeeds,
  scope: CompileScope,
  context: MetricsContext,
): Promise<readonly string[]> {
  const kept = policyColumns.filter((name) => rollup.columns.has(name));
  if (kept.length === policyColumns.length) return kept;
  const tokens = scope.rowFilters.flatMap((filter) => significantTokens(filter, scope.dialect.syntax));
  if (!tokens.some((token) => isKeyword(token, 'FROM'))) return policyColumns;

  const items = () => [{ name: '__found', expression: literal(1) }];
  const trial = scan({ ...scope, source: rollup, rules: [] }, { side: { range: undefined }, items });
  try {
    await runSelect({ ...context, observer: undefined }, { ...trial, limit: 0 });
    return kept;
  } catch (error) {
    if (error instanceof SluiceError && error.kind === 'query') return policyColumns;
    throw error;
  }
}
