import type { Row } from '../../../src/index.ts';
import type { Condition } from '../usage/condition.ts';
import type { Scalar, Slot, Table } from '../usage/table.ts';
import { meets, scalarOf, testsOn, type Domain, type Domains } from './domains.ts';

/** The rows of each table at hand that are still in the running. */
export type Pool = Map<Table, readonly Row[]>;

export function cellOf(row: Row, slot: Slot, { kind }: Domain): Scalar {
  const at = slot.table.known?.columns.findIndex(({ name }) => name === slot.name) ?? -1;
  return scalarOf(row[at] ?? null, kind) ?? null;
}

/** The table's columns that anything uses. */
export function columnsOf(table: Table, domains: Domains): (readonly [Slot, Domain])[] {
  return [...table.slots.values()].flatMap((slot) => {
    const domain = domains.get(slot);
    return domain ? [[slot, domain] as const] : [];
  });
}

export function rowsMeeting(
  table: Table,
  conditions: readonly Condition[],
  domains: Domains,
): readonly Row[] {
  const tested = columnsOf(table, domains).map(([slot, domain]) => ({
    slot,
    domain,
    tests: testsOn(domain, conditions),
  }));
  return (table.known?.rows ?? []).filter((row) =>
    tested.every(
      ({ slot, domain, tests }) => tests.length === 0 || meets(cellOf(row, slot, domain), domain.kind, tests),
    ),
  );
}

/** The rows that meet the conditions and join each other. A table of which none would be left keeps them. */
export function poolFor(conditions: readonly Condition[], domains: Domains): Pool {
  const tables = new Set([...domains.keys()].map(({ table }) => table).filter(({ known }) => known));
  const pool: Pool = new Map();
  for (const table of tables) {
    const rows = rowsMeeting(table, conditions, domains);
    pool.set(table, rows.length > 0 ? rows : (table.known?.rows ?? []));
  }
  return joined(pool, domains);
}

/** Drops the rows that have no partner in another table. */
export function joined(pool: Pool, domains: Domains): Pool {
  for (let isChanging = true; isChanging;) {
    isChanging = false;
    for (const [slot, domain] of domains) {
      for (const other of domain.slots) {
        const [rows, partners] = [pool.get(slot.table), pool.get(other.table)];
        if (!rows || !partners || slot.table === other.table) continue;
        const keys = new Set(partners.map((row) => cellOf(row, other, domain)));
        const kept = rows.filter((row) => keys.has(cellOf(row, slot, domain)));
        if (kept.length === 0 || kept.length === rows.length) continue;
        pool.set(slot.table, kept);
        isChanging = true;
      }
    }
  }
  return pool;
}
