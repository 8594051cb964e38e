// Adjusts the values of one row that the SQL relates to each other.
import type { RowCondition, TimeSpan } from '../2-analysis/conditions.ts';
import { isTime } from '../2-analysis/infer-kind.ts';
import type { SqlScalar } from '../2-analysis/source-table.ts';
import { dayMs, hourMs, startOfDay } from '../days.ts';
import { meets, testsOn, type DomainMap, type ValueDomain } from './value-domains.ts';

interface RowDraft {
  readonly values: Map<ValueDomain, SqlScalar>;
  /** The domains whose values come from another row, and must stay. */
  readonly given: ReadonlySet<ValueDomain>;
  readonly conditions: readonly RowCondition[];
  readonly ordinal: number;
}

function isFixed({ fields }: ValueDomain): boolean {
  return fields.some(({ isKnown }) => isKnown);
}

/** Puts the start of a span some units before its end, where it is not, and by another number in each row. */
export function widenSpan(
  span: TimeSpan,
  { values, given, conditions, ordinal }: RowDraft,
  domains: DomainMap,
): void {
  const [start, end] = [domains.get(span.start), domains.get(span.end)];
  if (!start || !end || start === end || !isTime(start.kind) || !isTime(end.kind)) return;
  const [from, to] = [values.get(start), values.get(end)];
  const unitMs = Math.max(span.unitMs, start.kind === 'date' || end.kind === 'date' ? dayMs : hourMs);
  if (typeof from !== 'number' || typeof to !== 'number' || to - from >= unitMs) return;
  const gap = (1 + (ordinal % 3)) * unitMs;
  for (const [domain, time] of [
    [start, to - gap],
    [end, from + gap],
  ] as const) {
    const value = domain.kind === 'date' ? startOfDay(time) : time;
    if (given.has(domain) || isFixed(domain) || !meets(value, domain.kind, testsOn(domain, conditions)))
      continue;
    values.set(domain, value);
    return;
  }
}

/** Makes the row meet the conditions that compare two of its fields. */
export function applyPairings(
  values: Map<ValueDomain, SqlScalar>,
  conditions: readonly RowCondition[],
  domains: DomainMap,
): void {
  for (const { field, operator, other } of conditions) {
    const [a, b] = [domains.get(field), other && domains.get(other)];
    if (!a || !b || a === b) continue;
    const [first = null, second = null] = [values.get(a), values.get(b)];
    if (operator === 'equals' && (isFixed(a) || (a.isKey && !isFixed(b)))) values.set(b, first);
    else if (operator === 'equals') values.set(a, second);
    if (operator !== 'precedes' || typeof first !== 'number' || typeof second !== 'number' || first < second)
      continue;
    const moved = isFixed(b) || (b.isShared && !a.isShared) ? a : b;
    const step = moved.kind === 'timestamp' ? 3 * hourMs : moved.kind === 'date' ? dayMs : 1;
    const value = moved === b ? first + step : second - step;
    if (moved.kind === 'integer') values.set(moved, Math.round(value));
    else values.set(moved, moved.kind === 'date' ? startOfDay(value) : value);
  }
}
