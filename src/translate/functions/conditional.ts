import type { DialectRules, FunctionRule } from '../dialect.ts';
import { compare, keyOf } from '../values/compare.ts';
import { nullValue } from '../values/constants.ts';
import { mismatch, toCondition, unify, widen } from '../values/convert.ts';
import { isNumber, typedAs, once, type Typed } from '../values/typed.ts';
import { allValues } from './rule.ts';

/** Writes a CASE expression. There is one more result than there are conditions, for ELSE. */
export function caseWhen(
  conditions: readonly string[],
  results: readonly Typed[],
  dialect: DialectRules,
): Typed {
  const { type, values } = unify(results, dialect, 'CASE');
  const branches = conditions.map((condition, at) => `WHEN ${condition} THEN ${values[at]?.sql}`);
  return typedAs(type, `CASE ${branches.join(' ')} ELSE ${values.at(-1)?.sql} END`);
}

export const coalesce: FunctionRule = (call) => {
  const { type, values } = unify(allValues(call), call.dialect, call.name);
  return typedAs(type, `coalesce(${values.map((value) => value.sql).join(', ')})`);
};

export const nullif: FunctionRule = (call) => {
  const [value, other] = [call.value(0), call.value(1)];
  const equal = compare('=', value, other, call.dialect);
  // Outside SQLite and MySQL, the result may take the wider of the two types.
  const widens =
    !call.dialect.weaklyTyped &&
    isNumber(value) &&
    value.kind !== other.kind &&
    value.kind !== 'float' &&
    /decimal|float/.test(other.kind);
  if (widens && !call.dialect.untypedStrings) mismatch(call.name, value, other);
  const result = widens ? widen(value, { kind: other.kind, scale: 0 }) : value;
  return typedAs(result, `CASE WHEN ${equal.sql} THEN NULL ELSE ${result.sql} END`);
};

export const ifThenElse: FunctionRule = (call) =>
  caseWhen(
    [toCondition(call.value(0), call.dialect)],
    [call.value(1), call.count > 2 ? call.value(2) : nullValue],
    call.dialect,
  );

export function greatestAndLeast(nulls: 'skipped' | 'spread'): Record<string, FunctionRule> {
  return { greatest: extreme('greatest', nulls), least: extreme('least', nulls) };
}

export function extreme(name: 'greatest' | 'least', nulls: 'skipped' | 'spread'): FunctionRule {
  return (call) => {
    const given = allValues(call);
    const { type, values } = unify(given, call.dialect, call.name);
    // Which of two equal spellings wins, and whether numbers compare as text, is each database's own.
    const collated = type.kind === 'text' && values.some((value) => keyOf(value, call.dialect) !== value.sql);
    if (collated || type.kind === 'opaque') mismatch(call.name, ...given);
    const pick = (...args: string[]) => `${name}(${args.join(', ')})`;
    const spread = (...args: string[]) =>
      `CASE WHEN ${args.map((arg) => `${arg} IS NOT NULL`).join(' AND ')} THEN ${pick(...args)} END`;
    const args = values.map((value) => value.sql);
    return typedAs(type, nulls === 'skipped' ? pick(...args) : once(args, spread));
  };
}
