// Adds rows until each branch of the SQL is taken, so that no measure is 0 and no two are alike by chance.
import type { Branch, RowCondition } from '../2-analysis/conditions.ts';
import type { SqlScalar } from '../2-analysis/source-table.ts';
import { meets, type DomainMap, type ValueDomain } from './value-domains.ts';

type Filter = readonly RowCondition[];
type RowValues = ReadonlyMap<ValueDomain, SqlScalar>;

/** A fixture that is much longer is no longer read. */
const maxAddedRows = 20;
/** With one row, a sum is the same as a maximum or a mean. */
const rowsPerBranch = 2;

/**
 * `kept` holds the rows that pass the project's filters. `addRow` makes one more that meets `wanted`, and as
 * many of `preferred` as it can. It gives undefined where the filters rule `wanted` out.
 */
export function addBranchRows(
  branches: readonly Branch[],
  kept: readonly RowValues[],
  domains: DomainMap,
  addRow: (wanted: Filter, preferred: readonly Filter[]) => RowValues | undefined,
): void {
  const rows = [...kept];
  const countOf = (filter: Filter) => rows.filter((row) => rowMeets(row, filter, domains)).length;
  const hopeless = new Set<Filter>();
  const fill = (filter: Filter, isEnough: () => boolean, preferred: readonly Filter[] = []) => {
    while (!isEnough() && !hopeless.has(filter) && rows.length < kept.length + maxAddedRows) {
      const row = addRow(filter, preferred);
      if (row) rows.push(row);
      if (!row || !rowMeets(row, filter, domains)) hopeless.add(filter);
    }
  };
  const isGenerated = (filter: Filter) => filter.some(({ field }) => domains.has(field) && !field.isKnown);
  const open = branches.filter(({ whenTrue }) => isGenerated(whenTrue));

  // The greatest need comes first, in case the rows run out.
  for (const filter of open.flatMap(({ whenTrue, whenFalse }) => [whenTrue, whenFalse]))
    fill(filter, () => countOf(filter) > 0);
  for (const { whenTrue } of open) fill(whenTrue, () => countOf(whenTrue) >= rowsPerBranch);
  const measured = new Map(
    open.filter(({ isMeasured }) => isMeasured).map((branch) => [keyOf(branch.whenTrue), branch]),
  );
  const settled: Branch[] = [];
  for (const branch of [...measured.values()].sort((a, b) => countOf(a.whenTrue) - countOf(b.whenTrue))) {
    // Two spellings of one condition can never differ, so the tries are limited.
    const limit = rows.length + settled.length;
    const differs = () => settled.every(({ whenTrue }) => countOf(whenTrue) !== countOf(branch.whenTrue));
    fill(
      branch.whenTrue,
      () => rows.length > limit || differs(),
      settled.map(({ whenFalse }) => whenFalse),
    );
    settled.push(branch);
  }
}

function keyOf(filter: Filter): string {
  return JSON.stringify(
    filter.map((each) => [
      each.field.table.name,
      each.field.name,
      each.operator,
      each.other ? each.other.name : each.values,
    ]),
  );
}

function rowMeets(row: RowValues, filter: Filter, domains: DomainMap): boolean {
  return filter.every((condition) => {
    const [domain, other] = [domains.get(condition.field), condition.other && domains.get(condition.other)];
    if (!domain) return true;
    const [value = null, second = null] = [row.get(domain), other && row.get(other)];
    if (!condition.other) return meets(value, domain.kind, [condition]);
    if (value === null || second === null) return false;
    return condition.operator === 'precedes'
      ? value < second
      : (value === second) === (condition.operator !== 'differs');
  });
}
