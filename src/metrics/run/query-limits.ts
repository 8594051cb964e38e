import { SluiceError } from '../../base/errors.ts';
import { grainLength } from '../../time/grain.ts';
import type { CompileScope } from '../compile/scope.ts';
import type { MetricsQuery } from '../query.ts';

/** Holds a query's time ranges to the limits that the query itself states. */
export function checkQueryLimits({ limits }: MetricsQuery, { range, comparisonRange }: CompileScope): void {
  if (limits?.requireTimeRange && range?.start === undefined && range?.end === undefined)
    throw new SluiceError('request', 'query_limits requires a time_range');
  const days = limits?.maxTimeRangeDays;
  if (!days) return;
  for (const each of [range, comparisonRange]) {
    // As in Rill, a range with no end always passes, and one with only an end never does.
    if (each?.end !== undefined && each.end - (each.start ?? -Infinity) > days * grainLength.day)
      throw new SluiceError('limit', `the time range exceeds the max_time_range_days of ${days}`);
  }
}
