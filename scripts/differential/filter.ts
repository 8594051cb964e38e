// Random filters, and their spellings in a metrics query and in Metrics SQL.
import { channels, countries, quoted, tags, tenants } from './orders.ts';
import type { ViewFacts } from './project.ts';
import type { Random } from './random.ts';
import { timeText } from './time.ts';

type Constant = string | number | boolean | null;

export type Filter =
  | { readonly op: 'and' | 'or'; readonly parts: readonly Filter[] }
  | { readonly op: 'in' | 'nin'; readonly name: string; readonly values: readonly Constant[] }
  | {
      readonly op: 'in' | 'nin';
      readonly name: string;
      readonly measure: string;
      readonly having: Filter;
      readonly where: Filter | undefined;
    }
  | { readonly op: keyof typeof signs; readonly name: string; readonly value: Constant };

const signs = {
  eq: '=',
  neq: '!=',
  lt: '<',
  lte: '<=',
  gt: '>',
  gte: '>=',
  ilike: 'LIKE',
  nilike: 'NOT LIKE',
};

const valuesOf: Readonly<Record<string, readonly Constant[]>> = {
  country: [...countries, 'dk'],
  channel: channels,
  tenant: tenants,
  size: ['large', 'small'],
  tag: tags,
  qty: [0, 1, 2, 3, 2.5, '3'],
  is_gift: [true, false],
};

export function randomFilter(random: Random, view: ViewFacts): Filter {
  if (random.chance(0.3))
    return { op: random.pick('and', 'or'), parts: [randomFilter(random, view), randomFilter(random, view)] };
  const name = random.pick(...view.dimensions);
  const values = valuesOf[name] ?? [];
  const isText = typeof values[0] === 'string';
  const measure = random.pick(...view.measures);
  return random.oneOf<Filter>(
    () => ({ op: random.pick('eq', 'eq', 'neq'), name, value: random.pick(...values) }),
    () => ({ op: random.pick('eq', 'neq', 'neq'), name, value: random.pick(null, ...values.slice(0, 2)) }),
    () => ({
      op: random.pick('in', 'nin'),
      name,
      values: random.some(random.pick(0, 1, 2, 2, 2, 3, 3), [...values, null]),
    }),
    () => ({ op: random.pick('lt', 'lte', 'gt', 'gte'), name, value: random.pick(...values) }),
    () =>
      isText
        ? {
            op: random.pick('ilike', 'nilike'),
            name,
            value: random.pick('%e%', 'd_', 'S%', '%Ô%', 'NEW', '%'),
          }
        : { op: 'eq', name, value: random.pick(...values) },
    () => ({
      op: random.pick('gte', 'gte', 'lt', 'gt', 'lte', 'neq'),
      name: random.pick(view.time, view.time, 'shipped_at', 'due_on'),
      value: timeText(random),
    }),
    () => ({
      op: random.pick('in', 'in', 'nin'),
      name,
      measure,
      having: threshold(random, measure),
      where: random.maybe(0.2, () => randomFilter(random, view)),
    }),
  );
}

export function threshold(random: Random, name: string): Filter {
  if (random.chance(0.1)) return { op: random.pick('eq', 'neq'), name, value: random.pick(null, 0) };
  return { op: random.pick('gt', 'gt', 'gte', 'lt'), name, value: random.pick(0, 0.5, 3, 100, 500, 2000) };
}

export function asExpression(filter: Filter): object {
  const condition = (...exprs: object[]) => ({ cond: { op: filter.op, exprs } });
  if ('parts' in filter) return condition(...filter.parts.map(asExpression));
  const { name } = filter;
  if ('value' in filter) return condition({ name }, { val: filter.value });
  if ('values' in filter) return condition({ name }, { val: filter.values });
  const subquery = {
    dimension: { name },
    measures: [{ name: filter.measure }],
    where: filter.where && asExpression(filter.where),
    having: asExpression(filter.having),
  };
  return condition({ name }, { subquery });
}

export function asSql(filter: Filter, view: string): string {
  const literal = (value: Constant) =>
    typeof value === 'string' ? quoted(value) : String(value).toUpperCase();
  if ('parts' in filter)
    return `(${filter.parts.map((part) => asSql(part, view)).join(` ${filter.op.toUpperCase()} `)})`;
  const { name, op } = filter;
  if ('value' in filter) {
    if (filter.value === null) return `${name} IS ${op === 'eq' ? '' : 'NOT '}NULL`;
    return `${name} ${signs[filter.op]} ${literal(filter.value)}`;
  }
  const among = `${name} ${op === 'in' ? 'IN' : 'NOT IN'}`;
  if ('values' in filter) return `${among} (${filter.values.map(literal).join(', ') || 'NULL'})`;
  const where = filter.where ? ` WHERE ${asSql(filter.where, view)}` : '';
  return `${among} (SELECT ${name} FROM ${view}${where} HAVING ${asSql(filter.having, view)})`;
}
