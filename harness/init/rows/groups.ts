// Which rows there have to be: some for each user, some for nobody, and one against each filter.
import { negate, type Condition } from '../usage/condition.ts';
import type { Usage } from '../usage/usage.ts';
import { canMeet } from './candidates.ts';
import type { Domains } from './domains.ts';

/** Rows that look up the same rows of other tables. Each is the conditions that it meets. */
export type Group = readonly (readonly Condition[])[];

type Filter = readonly Condition[];

const minGroups = 3;
const rowsPerGroup = 2;
const maxStrays = 8;

export function groupsFor(
  usage: Usage,
  domains: Domains,
  now: number,
): { regular: Group[]; strays: Group[] } {
  const fits = (conditions: Filter) => canMeet(conditions, domains, now);
  const add = (row: Filter, filter: Filter) => (fits([...row, ...filter]) ? [...row, ...filter] : row);
  const addEach = (row: Filter, filter: Filter) =>
    filter.reduce((sum, condition) => add(sum, [condition]), row);
  const always = addEach([], usage.invariants);
  const isTest = (condition: Condition) => !condition.other;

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
    [...usage.byUser.values()]
      .filter((filters) => filters.some((filter) => filter.some(isTest) && fits(filter)))
      .map((filters) => [
        JSON.stringify(filters.flat().flatMap((each) => (each.other ? [] : [each.slot.name, each.values]))),
        filters,
      ]),
  );
  // A row that is for one user is kept from the others, so that every row filter has something to filter.
  const hidden = [...users.values()]
    .flat()
    .flatMap((filter) =>
      filter.filter((each) => isTest(each) && each.slot.name === filter.findLast(isTest)?.slot.name),
    )
    .map(negate);
  const groupOf = (rows: readonly Filter[]): Group =>
    Array.from({ length: Math.max(rowsPerGroup, rows.length) }, (_, at) =>
      addEach(rows[at % rows.length] ?? [], hidden),
    );

  const shared = cover(usage.filters);
  const ofUsers = [...users.values()].map((own) =>
    groupOf(cover(own).flatMap((row) => shared.map((variant) => addEach(row, variant)))),
  );
  const ofNobody = Array.from({ length: Math.max(1, minGroups - ofUsers.length) }, () => groupOf(shared));

  const seen = new Set<string>();
  /** A row that meets all that `row` does, but for this one condition. */
  const stray = (condition: Condition, row: Filter): Group[] => {
    const key = `${condition.slot.table.name}.${condition.slot.name} ${condition.other ? 'pair' : condition.operator}`;
    const against = [...always, negate(condition)];
    if (condition.operator === 'joins' || seen.has(key) || !fits(against)) return [];
    seen.add(key);
    return [
      [
        addEach(
          against,
          row.filter((each) => each !== condition),
        ),
      ],
    ];
  };
  const ofMembers = [...usage.byUser].flatMap(([user, filters]) =>
    user.attributes.admin === true ? [] : filters,
  );
  const strays = [
    ...ofMembers
      .filter((filter) => filter.filter((each) => isTest(each) && !each.slot.table.known).length > 1)
      .flatMap((filter) =>
        filter.flatMap((condition) => stray(condition, [...filter, ...(shared[0] ?? [])])),
      ),
    ...usage.filters
      .flat()
      .flatMap((condition) => stray(condition, shared.find((row) => row.includes(condition)) ?? [])),
  ];
  return { regular: [...ofUsers, ...ofNobody], strays: strays.slice(0, maxStrays) };
}
