import type { RowCondition } from '../2-analysis/conditions.ts';
import { idName, type SqlScalar, type SourceField } from '../2-analysis/source-table.ts';
import type { ColumnAnalysis } from '../2-analysis/column-analysis.ts';
import { addBranchRows } from './branch-rows.ts';
import { applyPairings, widenSpan } from './related-values.ts';
import { candidateValues, canMeet } from './candidate-values.ts';
import { domainsOf, meets, testsOn, type ValueDomain, type DomainMap } from './value-domains.ts';
import { groupsFor, type RowGroup } from './row-groups.ts';
import { knownCell, columnsOf, dropUnjoined, poolFor } from './known-rows.ts';

/** One row across all tables: a value for each domain. */
export interface GeneratedRow {
  readonly values: ReadonlyMap<ValueDomain, SqlScalar>;
  /** True if the row goes only into the driving tables, and so finds no partner in a join. */
  readonly isOrphan: boolean;
}

/** Rows that span all tables at once, so that they join. Each fixture takes its own columns from them. */
export interface GeneratedRows {
  readonly domains: DomainMap;
  readonly rows: readonly GeneratedRow[];
}

/**
 * `withRejectedRows` adds rows that the project's filters and joins drop, a near twin of the first row, and
 * rows for each branch of the SQL.
 */
export function generateRows(
  analysis: ColumnAnalysis,
  now: number,
  withRejectedRows: boolean,
): GeneratedRows {
  const domains = domainsOf(analysis);
  const { regular, rejected } = groupsFor(analysis, domains, now);
  const isLookedUp = ({ fields, isShared }: ValueDomain) =>
    fields.some(({ table }) => table.isDriving && !table.knownRows) &&
    fields.length > 1 &&
    (isShared || fields.some(({ table }) => table.knownRows));
  const orphans: RowGroup[] = [...domains.values()].some(isLookedUp)
    ? [regular.at(-1)?.slice(0, 1) ?? []]
    : [];
  const groups: RowGroup[] = withRejectedRows ? [...regular, ...rejected, ...orphans] : regular;

  const rows: GeneratedRow[] = [];
  const addRow = (
    values: Map<ValueDomain, SqlScalar>,
    conditions: readonly RowCondition[],
    sharedOrdinal: number,
    isOrphan = false,
  ) => {
    if (!isOrphan) pickKnownRows(values, conditions, domains, rows.length);
    const given = new Set(values.keys());
    for (const domain of new Set(domains.values())) {
      if (values.has(domain)) continue;
      const ordinal = domain.isShared ? sharedOrdinal : rows.length;
      const [value = null] = [testsOn(domain, conditions), []].flatMap((tests) =>
        candidateValues(domain, tests, ordinal, now),
      );
      values.set(domain, value);
    }
    for (const span of analysis.spans)
      widenSpan(span, { values, given, conditions, ordinal: rows.length }, domains);
    applyPairings(values, conditions, domains);
    rows.push({ values, isOrphan });
    return values;
  };
  for (const [ordinal, group] of groups.entries()) {
    const first = rows.length;
    for (const [at, conditions] of group.entries()) {
      // If a group needs a second shared value, it must differ from those of all other groups.
      const sharedOrdinal = ordinal + at * groups.length;
      addRow(sharedValues(rows[first], conditions), conditions, sharedOrdinal, orphans.includes(group));
    }
  }
  if (!withRejectedRows) return { domains, rows };
  const twin = addRow(twinValues(rows[0]), regular[0]?.[0] ?? [], 0);

  const usual = regular.flat();
  const kept = [...rows.slice(0, usual.length).map(({ values }) => values), twin];
  let sharedOrdinal = groups.length * Math.max(...groups.map(({ length }) => length));
  addBranchRows(analysis.branches, kept, domains, (wanted, preferred) => {
    // The rows are dealt out among the users.
    const start = rows.length % usual.length;
    const base = [...usual.slice(start), ...usual].find((row) => canMeet([...row, ...wanted], domains, now));
    const add = (row: readonly RowCondition[], more: readonly RowCondition[]) =>
      canMeet([...row, ...more], domains, now) ? [...row, ...more] : row;
    return base && addRow(new Map(), preferred.reduce(add, [...base, ...wanted]), sharedOrdinal++);
  });
  return { domains, rows };
}

/** The values for a row that falls in the same GROUP BY groups as this one, so that there is something to add up. */
function twinValues(row: GeneratedRow | undefined): Map<ValueDomain, SqlScalar> {
  const groupsRows = ({ isShared, isKey, kind, name, fields }: ValueDomain) =>
    isShared ||
    fields.some(({ isKnown }) => isKnown) ||
    (!isKey && (idName.test(name) || (kind !== 'integer' && kind !== 'float')));
  return new Map([...(row?.values ?? [])].filter(([domain]) => groupsRows(domain)));
}

/**
 * The values that a row shares with its group's first. If one must change none is kept, or a key would name
 * two rows.
 */
function sharedValues(
  first: GeneratedRow | undefined,
  conditions: readonly RowCondition[],
): Map<ValueDomain, SqlScalar> {
  const shared = [...(first?.values ?? [])].filter(([domain]) => domain.isShared);
  return new Map(
    shared.every(([domain, value]) => meets(value, domain.kind, testsOn(domain, conditions))) ? shared : [],
  );
}

function pickKnownRows(
  values: Map<ValueDomain, SqlScalar>,
  conditions: readonly RowCondition[],
  domains: DomainMap,
  ordinal: number,
): void {
  const pool = poolFor(conditions, domains);
  for (const table of pool.keys()) {
    const columns = columnsOf(table, domains);
    const rows = (pool.get(table) ?? []).filter((row) =>
      columns.every(
        ([field, domain]) => !values.has(domain) || values.get(domain) === knownCell(row, field, domain),
      ),
    );
    const row = rows[ordinal % rows.length];
    if (!row) continue;
    for (const [field, domain] of columns) {
      const value = knownCell(row, field, domain);
      if (meets(value, domain.kind, testsOn(domain, conditions))) values.set(domain, value);
    }
    dropUnjoined(pool.set(table, [row]), domains);
  }
}

export function fieldValues(
  field: SourceField,
  { domains, rows }: GeneratedRows,
): { kind: ValueDomain['kind']; values: SqlScalar[] } {
  const domain = domains.get(field);
  if (!domain) return { kind: 'string', values: [] };
  const own =
    (field.isKnown && field.table.knownRows?.rows.map((row) => knownCell(row, field, domain))) || [];
  return { kind: domain.kind, values: [...rows.map(({ values }) => values.get(domain) ?? null), ...own] };
}
