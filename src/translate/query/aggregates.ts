import { refuse } from '../refusal.ts';
import { keyOf } from '../values/compare.ts';
import { nullValue } from '../values/constants.ts';
import { mismatch, toCondition, toNumber, asSourceText, widen } from '../values/convert.ts';
import { estimate, estimateInput } from '../values/estimates.ts';
import { once, quote, typed, typedAs, type Typed } from '../values/typed.ts';
import { bigint, unary, type AggregateCall, type AggregateRule } from './aggregate-rule.ts';
import { clause, orderTerm } from './ordering.ts';

/** Whether MySQL aggregates the hidden digits of a quotient depends on its plan. */
function refuseQuotient(value: Typed, name: string): void {
  if (value.shown !== undefined && !value.terminates)
    refuse(`${name} of a quotient`, 'round the quotient first');
}

function sum(value: Typed, { name, dialect, apply }: AggregateCall): Typed {
  const number = toNumber(value, dialect, name);
  const { kind, sql } = number;
  refuseQuotient(number, name);
  if (kind === 'integer') return { kind, wide: true, sql: apply('sum', sql) };
  if (kind === 'decimal' || !dialect.dynamicallyTyped) return typedAs(number, apply('sum', sql));
  // SQLite compensates for rounding as it adds, which comes to the float nearest to the exact sum.
  // Times 2^72, every float in this range is a whole number.
  const unit = `CAST('${2n ** 72n}' AS DOUBLE)`;
  const fits = apply('bool_and', `${sql} = 0 OR abs(${sql}) BETWEEN 1e-6 AND 1e12`);
  const whole = apply('sum', `CASE WHEN abs(${sql}) <= 1e12 THEN CAST(${sql} * ${unit} AS HUGEINT) END`);
  const exact = `CAST(CAST(${whole} AS VARCHAR) AS DOUBLE) / ${unit}`;
  return typedAs(number, `CASE WHEN ${fits} THEN ${exact} ELSE ${apply('fsum', sql)} END`);
}

const extreme = (callee: 'min' | 'max') =>
  unary((value, { name, dialect, applyToAll }) => {
    refuseQuotient(value, name);
    const key = keyOf(value, dialect);
    return typedAs(
      value,
      key === value.sql ? applyToAll(callee, key) : applyToAll(`arg_${callee}`, `${value.sql}, ${key}`),
    );
  });

const logical = (callee: string) =>
  unary((value, { apply, dialect }) => typed('boolean', apply(callee, toCondition(value, dialect))));

/** An aggregate that joins text. `whenEmpty` is its result for no values, where that is not NULL. */
function joined(defaultSeparator: string, whenEmpty?: string): AggregateRule {
  return {
    arity: [1, 2],
    ordered: true,
    translate({ name, args: [value = nullValue, separator], dialect, distinct, order, apply, applyToAll }) {
      const { sql } = asSourceText(value, dialect, name);
      const between = quote(
        separator
          ? (separator.constant ?? refuse(`${name} with a separator that is not a constant`))
          : defaultSeparator,
      );
      // MySQL reads a number here as an argument's position.
      if (order.some((each) => each.value.constant !== undefined)) refuse(`ORDER BY a constant in ${name}`);
      // All but SQLite find the distinct values by sorting them.
      const implied = distinct && order.length === 0 && !dialect.dynamicallyTyped;
      const keys = implied ? [{ value, descending: false, nullsFirst: undefined }] : order;
      const sorted = clause(
        'ORDER BY',
        keys.map((each) => orderTerm(keyOf(each.value, dialect), each, dialect)),
      );
      let text = apply('string_agg', `${sql}, ${between}${sorted}`);
      if (distinct) {
        // DuckDB's DISTINCT neither keeps the order of arrival nor sorts by anything but the text.
        const pairs = applyToAll('list', `{'text': ${sql}, 'key': ${keyOf(value, dialect)}}${sorted}`);
        const firsts = `list_filter(pairs, lambda p, i: p['text'] IS NOT NULL AND list_position(list_transform(pairs, lambda q: q['key']), p['key']) = i)`;
        text = `list_transform([${pairs}], lambda pairs: list_aggregate(list_transform(${firsts}, lambda p: p['text']), 'string_agg', ${between}))[1]`;
      }
      return typed('text', whenEmpty === undefined ? text : `coalesce(${text}, ${quote(whenEmpty)})`);
    },
  };
}

/** MySQL's GROUP_CONCAT joins all its arguments, whereas the second argument of SQLite's is the separator. */
const groupConcat: AggregateRule = {
  arity: [1, Infinity],
  ordered: true,
  translate(call) {
    if (call.distinct && call.args.length > 1) refuse(`${call.name} of several DISTINCT values`);
    const parts = call.args.map((value) => asSourceText(value, call.dialect, call.name).sql);
    const [first = nullValue] = call.args;
    const args = [
      parts.length > 1 ? typed('text', `(${parts.join(' || ')})`) : first,
      ...(call.separator ? [call.separator] : []),
    ];
    return joined(',').translate({ ...call, args });
  },
};

/** PostgreSQL's variance or standard deviation, which is a numeric unless its argument is a float. */
const dispersion = (callee: string): AggregateRule =>
  unary((value, { name, dialect, apply }) => {
    const sql = apply(callee, estimateInput(toNumber(value, dialect, name)));
    return value.kind === 'float' ? typed('float', sql) : estimate(sql);
  });

/** Interpolates in PostgreSQL's steps, since DuckDB's differ in the last digit. */
const percentile: AggregateRule = {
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

export const standardAggregates = ['count', 'sum', 'avg', 'min', 'max'];

export const aggregates: Readonly<Record<string, AggregateRule>> = {
  count: {
    arity: [0, 1],
    translate: ({ args: [value], distinct, dialect, apply }) =>
      bigint(apply('count', value && distinct ? keyOf(value, dialect) : (value?.sql ?? '*'))),
  },
  sum: unary((value, call) => call.dialect.sum?.(value, sum(value, call)) ?? sum(value, call)),
  total: unary((value, call) =>
    typed('float', `coalesce(${widen(sum(value, call), { kind: 'float' }).sql}, 0)`),
  ),
  avg: unary((value, call) => {
    const [total, count] = [
      sum(value, call),
      typed('integer', `nullif(${call.apply('count', value.sql)}, 0)`),
    ];
    return total.kind === 'float'
      ? typed('float', `(${total.sql} / ${count.sql})`)
      : call.dialect.average(total, count, call.dialect);
  }),
  min: extreme('min'),
  max: extreme('max'),
  bool_and: logical('bool_and'),
  bool_or: logical('bool_or'),
  count_if: unary((value, { apply, dialect, distinct }) =>
    distinct
      ? refuse('COUNTIF(DISTINCT)')
      : bigint(apply('count', `CASE WHEN ${toCondition(value, dialect)} THEN 1 END`)),
  ),
  stddev_samp: dispersion('stddev_samp'),
  stddev_pop: dispersion('stddev_pop'),
  var_samp: dispersion('var_samp'),
  var_pop: dispersion('var_pop'),
  percentile_cont: percentile,
  string_agg: joined(','),
  group_concat: groupConcat,
  listagg: joined(''),
  listagg_or_empty: joined('', ''),
};
