import { toText, type Value } from '../../../src/base/index.ts';
import { parseInstant } from '../../../src/index.ts';
import { holds, type RowCondition, type ValueCondition } from '../2-analysis/conditions.ts';
import { nounOf } from '../2-analysis/source-table.ts';
import type { FieldKind, SqlScalar, SourceField, SourceTable } from '../2-analysis/source-table.ts';
import type { ColumnAnalysis } from '../2-analysis/column-analysis.ts';
import { isTime, inferKind } from '../2-analysis/infer-kind.ts';

/** A set of fields that joins make equal, and that so share one value in each generated row. */
export interface ValueDomain {
  readonly fields: readonly SourceField[];
  readonly name: string;
  readonly kind: FieldKind;
  /** Its values must not repeat. */
  readonly isKey: boolean;
  /** True if all rows of a group share its value, because it is in a lookup table or is joined with itself. */
  readonly isShared: boolean;
  /** True if an anti-join compares it with another column, whose values it must avoid. */
  readonly isAntiJoined: boolean;
}

export type DomainMap = ReadonlyMap<SourceField, ValueDomain>;

export function domainsOf({ tables, filters, filtersByUser, invariants }: ColumnAnalysis): DomainMap {
  const conditions = [...filters, ...[...filtersByUser.values()].flat(), invariants].flat();
  const joins = conditions.flatMap((each) => (each.operator === 'joins' ? each : []));
  const all = new Set([
    ...[...tables.values()]
      .flatMap((table) => [...table.fields.values()])
      .flatMap((field) => field.withParts()),
    ...conditions.flatMap(({ field, other }) => [field, other ?? field]),
  ]);
  const groups = new Map<SourceField, SourceField[]>();
  for (const start of all) {
    if (groups.has(start)) continue;
    const joined = new Set([start]);
    for (const member of joined)
      for (const { field, other } of joins)
        if (field === member || other === member) joined.add(field).add(other);
    const group = [...joined];
    for (const member of group) groups.set(member, group);
  }

  const isOwnKey = ({ name, table, isUnique }: SourceField) =>
    isUnique || ['id', `${nounOf(table.name)}id`].includes(name.toLowerCase().replace(/_id$/, 'id'));
  const isLookup = (table: SourceTable) => {
    const partners = [...all]
      .filter((field) => field.table === table)
      .flatMap((field) => groups.get(field) ?? [])
      .filter((field) => field.table !== table);
    return (
      !table.isDriving &&
      !table.knownRows &&
      partners.length > 0 &&
      !partners.some((field) => field.table.isDriving && isOwnKey(field))
    );
  };
  const lookups = new Set([...tables.values()].filter(isLookup));

  const domains = new Map<SourceField, ValueDomain>();
  for (const fields of new Set(groups.values())) {
    const [first] = fields;
    if (!first) continue;
    const domain = {
      fields,
      name: fields.find(({ name }) => name.toLowerCase() !== 'id')?.name ?? first.name,
      kind: inferKind(fields.find(({ isKnown }) => !isKnown) ?? first).kind,
      isKey: fields.length > 1 || fields.some(isOwnKey),
      isShared:
        fields.some(({ table }) => lookups.has(table)) ||
        joins.some(({ field, other }) => field === other && fields.includes(field) && !isOwnKey(field)),
      isAntiJoined: conditions.some(({ operator, other }) => operator === 'differs' && other === first),
    };
    for (const field of fields) domains.set(field, domain);
  }
  return domains;
}

/** A literal or a cell as a value of this kind. Undefined if it cannot be one. */
export function scalarOf(value: Value, kind: FieldKind): SqlScalar | undefined {
  if (value === null) return null;
  const text = toText(value);
  if (kind === 'string') return text;
  if (isTime(kind)) return parseInstant(text);
  if (kind === 'boolean')
    return /^(true|1)$/i.test(text) ? true : /^(false|0)$/i.test(text) ? false : undefined;
  const number = Number(typeof value === 'boolean' ? value : text || Number.NaN);
  return Number.isNaN(number) ? undefined : number;
}

export function testsOn(domain: ValueDomain, conditions: readonly RowCondition[]): ValueCondition[] {
  return conditions.flatMap((each) => (!each.other && domain.fields.includes(each.field) ? each : []));
}

export function meets(value: SqlScalar, kind: FieldKind, tests: readonly ValueCondition[]): boolean {
  return tests.every(({ operator, values }) => {
    const typed = operator.endsWith('like') ? values : values.map((each) => scalarOf(each, kind));
    const usable = typed.filter((each) => each !== undefined);
    return holds(value, operator, usable);
  });
}
