import type { Condition, Test } from '../usage/condition.ts';
import { flagName, idName } from '../usage/names.ts';
import type { Scalar } from '../usage/table.ts';
import { meets, scalarOf, testsOn, type Domain, type Domains } from './domains.ts';
import { isTime } from './kinds.ts';
import { rowsMeeting } from './known-rows.ts';
import { dayMs, hourMs, madeUp } from './made-up.ts';

/** The values that a domain could take in its `turn`-th row, the most natural first. */
export function candidates(domain: Domain, tests: readonly Test[], turn: number, now: number): Scalar[] {
  const { name, kind, isKey, isApart } = domain;
  const typed = (values: readonly Scalar[]) =>
    values.map((value) => scalarOf(value, kind)).filter((value) => value !== undefined);
  const fresh = (index: number) =>
    madeUp(isKey && kind === 'integer' ? 'id' : name, kind, index + (isApart ? 50 : 0), now);
  const literals = isTime(kind) ? [] : typed(domain.slots.flatMap((slot) => [...slot.literals]));

  let usual: Scalar[];
  if (isKey || isTime(kind)) usual = [fresh(turn), fresh(turn + 20)];
  else if (kind === 'string' || idName.test(name)) {
    // Values repeat, or no GROUP BY and no DISTINCT would have anything to do.
    const others = Math.max(
      1,
      (idName.test(name) || (domain.isShared && literals.length === 0) ? 4 : 3) - literals.length,
    );
    usual = rotated(
      [...Array.from({ length: others }, (_, index) => fresh(index)), ...new Set(literals)],
      turn,
    );
    if (usual[0] === null) usual = turn < 4 ? usual : usual.slice(1);
  } else {
    // Every other value lies on a boundary that the SQL draws, or just past it.
    const edges = flagName.test(name)
      ? []
      : literals.flatMap((value): Scalar[] => (typeof value === 'number' ? [value, value + 1] : [value]));
    usual = [...(turn % 2 === 1 ? rotated(edges, (turn - 1) / 2).slice(0, 1) : []), fresh(turn)];
  }

  const asked = tests.flatMap(({ operator, values }): Scalar[] => {
    if (operator === 'like')
      return values.map((pattern) =>
        String(pattern).replace(/^%/, 'a').replace(/%/g, '').replaceAll('\\', ''),
      );
    if (operator === 'in' || operator === 'not like') return rotated(typed(values), turn);
    return typed(values).flatMap((value) => near(value, domain, turn));
  });
  // A literal that is asked for must keep its case.
  const isNamed = tests.some(({ operator }) => operator === 'in');
  return [...(isNamed ? [] : usual), ...asked, fresh(turn + 30), fresh(1), fresh(2)].filter(
    (value) =>
      (kind !== 'integer' || typeof value !== 'number' || Number.isInteger(value)) &&
      meets(value, kind, tests),
  );
}

function rotated<T>(items: readonly T[], by: number): T[] {
  const start = by % Math.max(1, items.length);
  return [...items.slice(start), ...items.slice(0, start)];
}

function near(value: Scalar, { kind }: Domain, turn: number): Scalar[] {
  if (typeof value === 'boolean') return [!value];
  if (typeof value !== 'number') return [value, value === null ? null : `${value}z`, ''];
  const base = kind === 'integer' ? Math.round(value) : kind === 'date' ? value - (value % dayMs) : value;
  const unit = kind === 'date' ? dayMs : kind === 'timestamp' ? hourMs : 1;
  const steps = [(turn + 1) * 3, turn + 1, (turn % 3) + 1, 1, ...(kind === 'float' ? [0.25, 0.0625] : [])];
  return [...steps.flatMap((step) => [base + step * unit, base - step * unit]), base];
}

/** Whether one row can meet all of these, as far as each column alone tells. */
export function canMeet(conditions: readonly Condition[], domains: Domains, now: number): boolean {
  return conditions.every(({ slot, other }) => {
    const domain = domains.get(slot);
    if (other || !domain) return true;
    if (!slot.table.known) return candidates(domain, testsOn(domain, conditions), 0, now).length > 0;
    return (
      rowsMeeting(
        slot.table,
        conditions.filter((each) => each.slot.table === slot.table),
        domains,
      ).length > 0
    );
  });
}
