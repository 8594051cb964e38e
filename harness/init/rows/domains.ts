import { parseInstant, toText, type Value } from '../../../src/index.ts';
import { holds, type Condition, type Test } from '../usage/condition.ts';
import { nounOf, type Kind, type Scalar, type Slot, type Table } from '../usage/table.ts';
import type { Usage } from '../usage/usage.ts';
import { isTime, kindOf } from './kinds.ts';

/** Slots that are joined, and so have one value in a row of the made-up world. */
export interface Domain {
  readonly slots: readonly Slot[];
  readonly name: string;
  readonly kind: Kind;
  /** Its values must not repeat. */
  readonly isKey: boolean;
  /** The rows of one group share its value: it is in a table that they look up, or is joined with itself. */
  readonly isShared: boolean;
  /** An anti-join holds it against another column, whose values it must miss. */
  readonly isApart: boolean;
}

export type Domains = ReadonlyMap<Slot, Domain>;

export function domainsOf({ tables, filters, byUser, invariants }: Usage): Domains {
  const conditions = [...filters, ...[...byUser.values()].flat(), invariants].flat();
  const joins = conditions.flatMap((each) => (each.operator === 'joins' ? each : []));
  const all = new Set([
    ...[...tables.values()].flatMap((table) => [...table.slots.values()]).flatMap((slot) => slot.withParts()),
    ...conditions.flatMap(({ slot, other }) => [slot, other ?? slot]),
  ]);
  const groups = new Map<Slot, Slot[]>();
  for (const start of all) {
    if (groups.has(start)) continue;
    const joined = new Set([start]);
    for (const member of joined)
      for (const { slot, other } of joins)
        if (slot === member || other === member) joined.add(slot).add(other);
    const group = [...joined];
    for (const member of group) groups.set(member, group);
  }

  const isOwnKey = ({ name, table, isUnique }: Slot) =>
    isUnique || ['id', `${nounOf(table.name)}id`].includes(name.toLowerCase().replace(/_id$/, 'id'));
  const isLookup = (table: Table) => {
    const partners = [...all]
      .filter((slot) => slot.table === table)
      .flatMap((slot) => groups.get(slot) ?? [])
      .filter((slot) => slot.table !== table);
    return (
      !table.leads &&
      !table.known &&
      partners.length > 0 &&
      !partners.some((slot) => slot.table.leads && isOwnKey(slot))
    );
  };
  const lookups = new Set([...tables.values()].filter(isLookup));

  const domains = new Map<Slot, Domain>();
  for (const slots of new Set(groups.values())) {
    const [first] = slots;
    if (!first) continue;
    const domain = {
      slots,
      name: slots.find(({ name }) => name.toLowerCase() !== 'id')?.name ?? first.name,
      kind: kindOf(slots.find(({ table }) => !table.known) ?? first).kind,
      isKey: slots.length > 1 || slots.some(isOwnKey),
      isShared:
        slots.some(({ table }) => lookups.has(table)) ||
        joins.some(({ slot, other }) => slot === other && slots.includes(slot) && !isOwnKey(slot)),
      isApart: conditions.some(({ operator, other }) => operator === 'differs' && other === first),
    };
    for (const slot of slots) domains.set(slot, domain);
  }
  return domains;
}

/** A literal or a cell as a value of this kind. Undefined if it cannot be one. */
export function scalarOf(value: Value, kind: Kind): Scalar | undefined {
  if (value === null) return null;
  const text = toText(value);
  if (kind === 'string') return text;
  if (isTime(kind)) return parseInstant(text);
  if (kind === 'boolean')
    return /^(true|1)$/i.test(text) ? true : /^(false|0)$/i.test(text) ? false : undefined;
  const number = Number(typeof value === 'boolean' ? value : text || Number.NaN);
  return Number.isNaN(number) ? undefined : number;
}

export function testsOn(domain: Domain, conditions: readonly Condition[]): Test[] {
  return conditions.flatMap((each) => (!each.other && domain.slots.includes(each.slot) ? each : []));
}

export function meets(value: Scalar, kind: Kind, tests: readonly Test[]): boolean {
  return tests.every(({ operator, values }) => {
    const typed = operator.endsWith('like') ? values : values.map((each) => scalarOf(each, kind));
    return holds(
      value,
      operator,
      typed.filter((each) => each !== undefined),
    );
  });
}
