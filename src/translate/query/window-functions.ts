import { refuse } from '../refusal.ts';
import { nullValue } from '../values/constants.ts';
import { mismatch, roundToShown, unify, widen } from '../values/convert.ts';
import { typedAs, typed, type Typed } from '../values/typed.ts';
import { bigint, unary, type AggregateRule } from './aggregate-rule.ts';

const ranking = (callee: string, result: (sql: string) => Typed = bigint): AggregateRule => ({
  arity: [0, 0],
  translate: ({ apply }) => result(apply(callee, '')),
});
const fraction = (sql: string) => typed('float', sql);

function count(value: Typed | undefined, name: string): string {
  return value?.kind === 'integer' && /^\d+$/.test(value.constant ?? '')
    ? value.sql
    : refuse(`${name} with a count that is not a constant`);
}

const neighbour = (callee: string): AggregateRule => ({
  arity: [1, 3],
  translate({ name, args: [value = nullValue, distance, fallback = nullValue], dialect, apply }) {
    const { type, values } = unify([roundToShown(value), fallback], dialect, name);
    // Some convert the default to the value's type, others both to a common one.
    if (type.kind !== value.kind || (type.scale ?? 0) !== (roundToShown(value).scale ?? 0))
      mismatch(name, value, fallback);
    const [own, otherwise] = values.map((each) => widen(each, type).sql);
    return typedAs(type, apply(callee, `${own}, ${distance ? count(distance, name) : 1}, ${otherwise}`));
  },
});
const framed = (callee: string) =>
  unary((value, { apply }) => typedAs(roundToShown(value), apply(callee, roundToShown(value).sql)));

export const windowFunctions: Readonly<Record<string, AggregateRule>> = {
  row_number: ranking('row_number'),
  rank: ranking('rank'),
  dense_rank: ranking('dense_rank'),
  percent_rank: ranking('percent_rank', fraction),
  cume_dist: ranking('cume_dist', fraction),
  ntile: unary((buckets, { name, apply }) => typed('integer', apply('ntile', count(buckets, name)))),
  lag: neighbour('lag'),
  lead: neighbour('lead'),
  first_value: framed('first_value'),
  last_value: framed('last_value'),
  nth_value: {
    arity: [2, 2],
    translate: ({ name, args: [value = nullValue, position], apply }) =>
      typedAs(
        roundToShown(value),
        apply('nth_value', `${roundToShown(value).sql}, ${count(position, name)}`),
      ),
  },
};
