import { reportOf } from '../../base/differences/register.ts';
import { SluiceError } from '../../base/errors.ts';
import type { Calendar } from '../../time/calendar.ts';
import { parseIsoDuration, shift } from '../../time/duration.ts';
import { evaluateTimeExpression } from '../../time/expression/index.ts';
import { formatInstant } from '../../time/instant.ts';
import type { TimeRange } from '../compile/scope.ts';
import type { MetricsContext } from '../context.ts';
import { closeRange, expressionContext } from './bounds.ts';

/** Refuses a range that is longer than the view's `max_query_time_range`. An open end counts to the data's. */
export async function checkLength(
  context: MetricsContext,
  range: TimeRange,
  calendar: Calendar,
): Promise<void> {
  const longest = context.view.maxQueryTimeRange;
  if (longest === undefined || (range.start === undefined && range.end === undefined)) return;
  const { start, end } = await closeRange(context, range);
  const fits = end <= shift(start, parseIsoDuration(longest), 1, calendar);
  const fitsInRill =
    range.end === undefined || range.end - (range.start ?? -Infinity) <= lengthInRill(longest, context);

  if (fits && !fitsInRill) context.observer?.(reportOf('max-range', undefined));
  if (fits || (fitsInRill && range.end !== undefined)) return;
  if (fitsInRill) context.observer?.(reportOf('max-range-open-end', undefined));
  const asked = `${formatInstant(start)} to ${formatInstant(end)}`;
  throw new SluiceError(
    'limit',
    `the time range ${asked} exceeds the view's max_query_time_range of ${longest}`,
  );
}

/** Rill measures the duration at the present in UTC, so `P1M` is as long as the current month. */
function lengthInRill(duration: string, context: MetricsContext): number {
  const present = expressionContext({ ...context, executionTime: undefined }, undefined);
  const { start, end } = evaluateTimeExpression(duration, { ...present, firstMonthOfYear: 1 });
  return end - start;
}
