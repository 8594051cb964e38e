import { refuse } from '../refusal.ts';
import { mismatch, toNumber, widen } from '../values/convert.ts';
import { estimate, estimateInput } from '../values/estimates.ts';
import { once, typed } from '../values/typed.ts';
import { unary, type AggregateRule } from './aggregate-rule.ts';

/** PostgreSQL's variance or standard deviation, which is a numeric unless its argument is a float. */
export const dispersion = (callee: string): AggregateRule =>
  unary((value, { name, dialect, apply }) => {
    const sql = apply(callee, estimateInput(toNumber(value, dialect, name)));
    return value.kind === 'float' ? typed('float', sql) : estimate(sql);
  });

/** Interpolates in PostgreSQL's steps, since DuckDB's differ in the last digit. */
export const percentile: AggregateRule = {
  arity: [1, 1],
  ordered: true,
  translate({ name, args: [fraction], order: [key, ...more], dialect, apply }) {
    if (!/^(0?\.\d+|0|1|1\.0+)$/.test(fraction?.constant ?? '')) refuse(`${name} of this fraction`);
    if (!key || more.length > 0) return refuse(`${name} without one ORDER BY key`);
    if (key.value.kind === 'null') mismatch(name, key.value);
    const values = apply('list', widen(toNumber(key.value, dialect, name), { kind: 'float' }).sql);
    const sorted = `list_sort(list_filter(${values}, lambda x: x IS NOT NULL), '${key.descending ? 'DESC' : 'ASC'}')`;
    const sql = once([sorted], (list) => {
      const place = `(CAST('${fraction?.constant}' AS DOUBLE) * (len(${list}) - 1))`;
      const [low, high] = ['floor', 'ceil'].map((to) => `${list}[CAST(${to}(${place}) AS BIGINT) + 1]`);
      return `(${low} + (${place} - floor(${place})) * (${high} - ${low}))`;
    });
    return typed('float', sql);
  },
};
