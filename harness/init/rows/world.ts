// Made-up rows are made for all tables at once, so that they join. A fixture is then some of the columns.
import type { Condition } from '../usage/condition.ts';
import { idName } from '../usage/names.ts';
import type { Scalar, Slot } from '../usage/table.ts';
import type { Usage } from '../usage/usage.ts';
import { candidates } from './candidates.ts';
import { domainsOf, meets, testsOn, type Domain, type Domains } from './domains.ts';
import { groupsFor, type Group } from './groups.ts';
import { cellOf, columnsOf, joined, poolFor } from './known-rows.ts';
import { dayMs, hourMs } from './made-up.ts';

export interface WorldRow {
  readonly values: ReadonlyMap<Domain, Scalar>;
  /** It is only in the tables that lead, and so finds no partner in a join. */
  readonly isOrphan: boolean;
}

export interface World {
  readonly domains: Domains;
  readonly rows: readonly WorldRow[];
}

/** `withStrays` adds the rows that the project's filters and joins drop, and a near twin of the first. */
export function makeWorld(usage: Usage, now: number, withStrays: boolean): World {
  const domains = domainsOf(usage);
  const { regular, strays } = groupsFor(usage, domains, now);
  const isLookedUp = ({ slots, isShared }: Domain) =>
    slots.some(({ table }) => table.leads && !table.known) &&
    slots.length > 1 &&
    (isShared || slots.some(({ table }) => table.known));
  const orphans: Group[] = [...domains.values()].some(isLookedUp) ? [regular.at(-1)?.slice(0, 1) ?? []] : [];
  const groups: Group[] = withStrays ? [...regular, ...strays, ...orphans] : regular;

  const rows: WorldRow[] = [];
  const addRow = (
    values: Map<Domain, Scalar>,
    conditions: readonly Condition[],
    sharedTurn: number,
    isOrphan = false,
  ) => {
    if (!isOrphan) pickKnownRows(values, conditions, domains, rows.length);
    for (const domain of new Set(domains.values())) {
      if (values.has(domain)) continue;
      const turn = domain.isShared ? sharedTurn : rows.length;
      const [value = null] = [testsOn(domain, conditions), []].flatMap((tests) =>
        candidates(domain, tests, turn, now),
      );
      values.set(domain, value);
    }
    applyPairings(values, conditions, domains);
    rows.push({ values, isOrphan });
  };
  for (const [turn, group] of groups.entries()) {
    const first = rows.length;
    // A second value in one group must not be the next group's.
    for (const [at, conditions] of group.entries())
      addRow(
        sharedValues(rows[first], conditions),
        conditions,
        turn + at * groups.length,
        orphans.includes(group),
      );
  }
  if (withStrays) addRow(twinValues(rows[0]), regular[0]?.[0] ?? [], 0);
  return { domains, rows };
}

/** The start of a row that falls in the same groups as this one, so that there is something to add up. */
function twinValues(row: WorldRow | undefined): Map<Domain, Scalar> {
  const groupsRows = ({ isShared, isKey, kind, name, slots }: Domain) =>
    isShared ||
    slots.some(({ table }) => table.known) ||
    (!isKey && (idName.test(name) || (kind !== 'integer' && kind !== 'float')));
  return new Map([...(row?.values ?? [])].filter(([domain]) => groupsRows(domain)));
}

/** None are kept if one has to change, or a key would stand for two different rows. */
function sharedValues(first: WorldRow | undefined, conditions: readonly Condition[]): Map<Domain, Scalar> {
  const shared = [...(first?.values ?? [])].filter(([domain]) => domain.isShared);
  return new Map(
    shared.every(([domain, value]) => meets(value, domain.kind, testsOn(domain, conditions))) ? shared : [],
  );
}

function pickKnownRows(
  values: Map<Domain, Scalar>,
  conditions: readonly Condition[],
  domains: Domains,
  turn: number,
): void {
  const pool = poolFor(conditions, domains);
  for (const table of pool.keys()) {
    const columns = columnsOf(table, domains);
    const rows = (pool.get(table) ?? []).filter((row) =>
      columns.every(
        ([slot, domain]) => !values.has(domain) || values.get(domain) === cellOf(row, slot, domain),
      ),
    );
    const row = rows[turn % rows.length];
    if (!row) continue;
    for (const [slot, domain] of columns) {
      const value = cellOf(row, slot, domain);
      if (meets(value, domain.kind, testsOn(domain, conditions))) values.set(domain, value);
    }
    joined(pool.set(table, [row]), domains);
  }
}

function applyPairings(
  values: Map<Domain, Scalar>,
  conditions: readonly Condition[],
  domains: Domains,
): void {
  const isFixed = (domain: Domain) => domain.slots.some(({ table }) => table.known);
  for (const { slot, operator, other } of conditions) {
    const [a, b] = [domains.get(slot), other && domains.get(other)];
    if (!a || !b || a === b) continue;
    const [first = null, second = null] = [values.get(a), values.get(b)];
    if (operator === 'equals')
      values.set(...((isFixed(a) ? [b, first] : [a, second]) satisfies [Domain, Scalar]));
    if (operator !== 'precedes' || typeof first !== 'number' || typeof second !== 'number' || first < second)
      continue;
    const moved = isFixed(b) || (b.isShared && !a.isShared) ? a : b;
    const step = moved.kind === 'timestamp' ? 3 * hourMs : moved.kind === 'date' ? dayMs : 1;
    const value = moved === b ? first + step : second - step;
    values.set(
      moved,
      moved.kind === 'integer' ? Math.round(value) : moved.kind === 'date' ? value - (value % dayMs) : value,
    );
  }
}

/** The slot's value in each row, and its kind. */
export function valuesOf(slot: Slot, { domains, rows }: World): { kind: Domain['kind']; values: Scalar[] } {
  const domain = domains.get(slot);
  if (!domain) return { kind: 'string', values: [] };
  const own = slot.table.known?.rows.map((row) => cellOf(row, slot, domain)) ?? [];
  return { kind: domain.kind, values: [...rows.map(({ values }) => values.get(domain) ?? null), ...own] };
}
