// Decides which rows are needed: some for each user, some for no user, and one that each filter rejects.
import { negate, type RowCondition } from '../2-analysis/conditions.ts';
import type { ColumnAnalysis } from '../2-analysis/column-analysis.ts';
import { canMeet } from './candidate-values.ts';
import type { DomainMap } from './value-domains.ts';

/** Rows that join to the same rows of the lookup tables. Each row is given as the conditions that it meets. */
export type RowGroup = readonly (readonly RowCondition[])[];

type Filter = readonly RowCondition[];

const minGroups = 3;
const rowsPerGroup = 2;
const maxRejectedRows = 8;

export function groupsFor(
  analysis: ColumnAnalysis,
  domains: DomainMap,
  now: number,
): { regular: RowGroup[]; rejected: RowGroup[] } {
  const fits = (conditions: Filter) => canMeet(conditions, domains, now);
  const add = (row: Filter, filter: Filter) => (fits([...row, ...filter]) ? [...row, ...filter] : row);
  const addEach = (row: Filter, filter: Filter) =>
    filter.reduce((sum, condition) => add(sum, [condition]), row);
  const always = addEach([], analysis.invariants);
  const isTest = (condition: RowCondition) => !condition.other;

  /** Filters that no one row can meet, such as two kinds of event, get a row each. */
  const cover = (wanted: readonly Filter[]): Filter[] => {
    const rows: Filter[] = [];
    for (const filter of wanted) {
      if (rows.some((row) => filter.every((condition) => row.includes(condition)))) continue;
      rows.push(wanted.reduce(add, addEach(always, filter)));
    }
    return rows.length > 0 ? rows : [always];
  };

  const users = new Map(
    [...analysis.filtersByUser.values()]
      .filter((filters) => filters.some((filter) => filter.some(isTest) && fits(filter)))
      .map((filters) => [
        JSON.stringify(filters.flat().flatMap((each) => (each.other ? [] : [each.field.name, each.values]))),
        filters,
      ]),
  );
  // A row that is for one user is kept from the others, so that every row filter has something to filter.
  const hidden = [...users.values()]
    .flat()
    .flatMap((filter) =>
      filter.filter((each) => isTest(each) && each.field.name === filter.findLast(isTest)?.field.name),
    )
    .map(negate);
  const groupOf = (rows: readonly Filter[]): RowGroup =>
    Array.from({ length: Math.max(rowsPerGroup, rows.length) }, (_, at) =>
      addEach(rows[at % rows.length] ?? [], hidden),
    );

  const shared = cover(analysis.filters);
  const ofUsers = [...users.values()].map((own) =>
    groupOf(cover(own).flatMap((row) => shared.map((variant) => addEach(row, variant)))),
  );
  const ofNobody = Array.from({ length: Math.max(1, minGroups - ofUsers.length) }, () => groupOf(shared));

  const seen = new Set<string>();
  /** A row that meets all that `row` does, but for this one condition. */
  const rejectedBy = (condition: RowCondition, row: Filter): RowGroup[] => {
    const key = `${condition.field.table.name}.${condition.field.name} ${condition.other ? 'pair' : condition.operator}`;
    const against = [...always, negate(condition)];
    if (condition.operator === 'joins' || seen.has(key) || !fits(against)) return [];
    seen.add(key);
    const others = row.filter((each) => each !== condition);
    return [[addEach(against, others)]];
  };
  const ofMembers = [...analysis.filtersByUser].flatMap(([user, filters]) =>
    user.attributes.admin === true ? [] : filters,
  );
  const rejected = [
    ...ofMembers
      .filter((filter) => filter.filter((each) => isTest(each) && !each.field.table.knownRows).length > 1)
      .flatMap((filter) =>
        filter.flatMap((condition) => rejectedBy(condition, [...filter, ...(shared[0] ?? [])])),
      ),
    ...analysis.filters
      .flat()
      .flatMap((condition) => rejectedBy(condition, shared.find((row) => row.includes(condition)) ?? [])),
  ];
  return { regular: [...ofUsers, ...ofNobody], rejected: rejected.slice(0, maxRejectedRows) };
}
