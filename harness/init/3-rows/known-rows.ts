import type { Row } from '../../../src/base/index.ts';
import type { RowCondition } from '../2-analysis/conditions.ts';
import type { SqlScalar, SourceField, SourceTable } from '../2-analysis/source-table.ts';
import { meets, scalarOf, testsOn, type ValueDomain, type DomainMap } from './value-domains.ts';

/** For each table with known rows, those that can still be picked. */
export type KnownRowPool = Map<SourceTable, readonly Row[]>;

export function knownCell(row: Row, field: SourceField, { kind }: ValueDomain): SqlScalar {
  const at = field.table.knownRows?.columns.findIndex(({ name }) => name === field.name) ?? -1;
  return scalarOf(row[at] ?? null, kind) ?? null;
}

export function columnsOf(table: SourceTable, domains: DomainMap): (readonly [SourceField, ValueDomain])[] {
  return [...table.fields.values()].flatMap((field) => {
    const domain = domains.get(field);
    return domain && field.isKnown ? [[field, domain] as const] : [];
  });
}

export function rowsMeeting(
  table: SourceTable,
  conditions: readonly RowCondition[],
  domains: DomainMap,
): readonly Row[] {
  const tested = columnsOf(table, domains).map(([field, domain]) => ({
    field,
    domain,
    tests: testsOn(domain, conditions),
  }));
  return (table.knownRows?.rows ?? []).filter((row) =>
    tested.every(
      ({ field, domain, tests }) =>
        tests.length === 0 || meets(knownCell(row, field, domain), domain.kind, tests),
    ),
  );
}

/** Finds the known rows that meet the conditions and join each other. A table that would have none keeps all. */
export function poolFor(conditions: readonly RowCondition[], domains: DomainMap): KnownRowPool {
  const tables = new Set([...domains.keys()].map(({ table }) => table).filter(({ knownRows }) => knownRows));
  const pool: KnownRowPool = new Map();
  for (const table of tables) {
    const rows = rowsMeeting(table, conditions, domains);
    pool.set(table, rows.length > 0 ? rows : (table.knownRows?.rows ?? []));
  }
  return dropUnjoined(pool, domains);
}

/** Drops the rows that have no partner in another table. */
export function dropUnjoined(pool: KnownRowPool, domains: DomainMap): KnownRowPool {
  for (let isChanging = true; isChanging;) {
    isChanging = false;
    for (const [field, domain] of domains) {
      for (const other of domain.fields) {
        const [rows, partners] = [pool.get(field.table), pool.get(other.table)];
        if (!rows || !partners || field.table === other.table || !field.isKnown || !other.isKnown) continue;
        const keys = new Set(partners.map((row) => knownCell(row, other, domain)));
        const kept = rows.filter((row) => keys.has(knownCell(row, field, domain)));
        if (kept.length === 0 || kept.length === rows.length) continue;
        pool.set(field.table, kept);
        isChanging = true;
      }
    }
  }
  return pool;
}
