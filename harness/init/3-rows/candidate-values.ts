import { dayMs, hourMs, startOfDay } from '../days.ts';
import type { RowCondition, ValueCondition } from '../2-analysis/conditions.ts';
import { flagName, idName, type SqlScalar } from '../2-analysis/source-table.ts';
import { meets, scalarOf, testsOn, type ValueDomain, type DomainMap } from './value-domains.ts';
import { isTime } from '../2-analysis/infer-kind.ts';
import { rowsMeeting } from './known-rows.ts';
import { textMatching } from './text-matching.ts';
import { inventValue } from './invent-value.ts';

const farAheadDays = 50 * 365;

/** The values that a domain could take in the row numbered `ordinal`, the most natural first. */
export function candidateValues(
  domain: ValueDomain,
  tests: readonly ValueCondition[],
  ordinal: number,
  now: number,
): SqlScalar[] {
  const { name, kind, isKey, isAntiJoined } = domain;
  const typed = (values: readonly SqlScalar[]) =>
    values.map((value) => scalarOf(value, kind)).filter((value) => value !== undefined);
  const pattern = kind === 'string' ? domain.fields.find((field) => field.pattern)?.pattern : undefined;
  const fresh = (index: number) =>
    (pattern && textMatching(pattern, index)) ??
    inventValue(isKey && kind === 'integer' ? 'id' : name, kind, index + (isAntiJoined ? 50 : 0), now);
  const literals = isTime(kind) ? [] : typed(domain.fields.flatMap((field) => [...field.literals]));

  let usual: SqlScalar[];
  const isDeduplicated = domain.fields.some((field) => field.isDeduplicated);
  if (isKey || isTime(kind) || ((isDeduplicated || pattern) && literals.length === 0))
    usual = [fresh(ordinal), fresh(ordinal + 20)];
  else if (kind === 'string' || idName.test(name)) {
    // Values repeat, or no GROUP BY and no DISTINCT would have anything to do.
    const distinct = idName.test(name) || (domain.isShared && literals.length === 0) ? 4 : 3;
    const invented = Array.from({ length: Math.max(1, distinct - literals.length) }, (_, at) => fresh(at));
    usual = rotated([...invented, ...new Set(literals)], ordinal);
    if (usual[0] === null) usual = ordinal < 4 ? usual : usual.slice(1);
  } else {
    // Every other value lies on a boundary that the SQL draws, or just past it.
    const boundaries = flagName.test(name)
      ? []
      : literals.flatMap((value): SqlScalar[] => (typeof value === 'number' ? [value, value + 1] : [value]));
    usual = [
      ...(ordinal % 2 === 1 ? rotated(boundaries, (ordinal - 1) / 2).slice(0, 1) : []),
      fresh(ordinal),
    ];
  }

  const asked = tests.flatMap(({ operator, values }): SqlScalar[] => {
    if (operator === 'like')
      return values.map((pattern) =>
        String(pattern).replace(/^%/, 'a').replace(/%/g, '').replaceAll('\\', ''),
      );
    if (operator === 'in' || operator === 'not like') return rotated(typed(values), ordinal);
    // A time that must lie ahead is put so far ahead that Rill, whose clock cannot be frozen, agrees.
    const isAhead = isTime(kind) && operator.startsWith('>') && Number(typed(values)[0]) >= startOfDay(now);
    const far = isAhead ? [startOfDay(now) + (farAheadDays + ordinal) * dayMs] : [];
    return [...far, ...typed(values).flatMap((value) => near(value, domain, ordinal))];
  });
  // A literal that is asked for must keep its case.
  const isNamed = tests.some(({ operator }) => operator === 'in');
  return [...(isNamed ? [] : usual), ...asked, fresh(ordinal + 30), fresh(1), fresh(2)].filter(
    (value) =>
      (kind !== 'integer' || typeof value !== 'number' || Number.isInteger(value)) &&
      meets(value, kind, tests),
  );
}

function rotated<T>(items: readonly T[], by: number): T[] {
  const start = by % Math.max(1, items.length);
  return [...items.slice(start), ...items.slice(0, start)];
}

function near(value: SqlScalar, { kind }: ValueDomain, ordinal: number): SqlScalar[] {
  if (typeof value === 'boolean') return [!value];
  if (typeof value !== 'number') return [value, value === null ? null : `${value}z`, ''];
  const base = kind === 'integer' ? Math.round(value) : kind === 'date' ? startOfDay(value) : value;
  const unit = kind === 'date' ? dayMs : kind === 'timestamp' ? hourMs : 1;
  const steps = [
    (ordinal + 1) * 3,
    ordinal + 1,
    (ordinal % 3) + 1,
    1,
    ...(kind === 'float' ? [0.25, 0.0625] : []),
  ];
  return [...steps.flatMap((step) => [base + step * unit, base - step * unit]), base];
}

/** Whether one row can meet all of these, as far as each column alone tells. */
export function canMeet(conditions: readonly RowCondition[], domains: DomainMap, now: number): boolean {
  return conditions.every(({ field, other }) => {
    const domain = domains.get(field);
    if (other || !domain) return true;
    if (!field.isKnown) return candidateValues(domain, testsOn(domain, conditions), 0, now).length > 0;
    const onTable = conditions.filter((each) => each.field.table === field.table);
    return rowsMeeting(field.table, onTable, domains).length > 0;
  });
}
