import { parseInstant, standIn } from '../../../../src/index.ts';
import { holds, negate, type RowCondition, type ValueOperator } from '../conditions.ts';
import type { KindHint, SqlScalar, CellShape, SourceField } from '../source-table.ts';

/** What is known about an SQL expression: which fields it comes from, and what makes it true. */
export interface TracedValue {
  readonly fields: readonly SourceField[];
  /** True after a cast, when its uses no longer show how the fields are stored. */
  readonly isConverted?: boolean | undefined;
  /** The field's number divided by this value's: 100 for `cents / 100`. */
  readonly scale?: number | undefined;
  readonly hint?: KindHint | undefined;
  /** The constants that it can be, each with the conditions under which it is. */
  readonly choices?:
    readonly { readonly constant: SqlScalar; readonly when: readonly RowCondition[] }[] | undefined;
  readonly intervalMs?: number | undefined;
  /** Gives an element, if the value is a list that the SQL itself makes. */
  readonly element?: ((position: number) => TracedValue) | undefined;
  readonly whenTrue?: readonly RowCondition[] | undefined;
  readonly whenFalse?: readonly RowCondition[] | undefined;
}

export const unknown: TracedValue = { fields: [] };

export function ofKind(hint: KindHint): TracedValue {
  return { fields: [], hint };
}

export function constant(value: SqlScalar, hint: KindHint | undefined = hintOf(value)): TracedValue {
  return { fields: [], hint, choices: [{ constant: value, when: [] }] };
}

function hintOf(value: SqlScalar): KindHint | undefined {
  if (typeof value === 'number') return Number.isInteger(value) ? 'number' : 'float';
  if (typeof value === 'boolean') return 'boolean';
  if (value === null || /^-?\d+(\.\d+)?$/.test(value) || isStandIn(value)) return undefined;
  return /^\d{4}-\d\d-\d\d/.test(value) && parseInstant(value) !== undefined ? 'time' : 'string';
}

export function isStandIn(value: SqlScalar): boolean {
  return String(value).includes(standIn);
}

export function constantOf(value: TracedValue | undefined): SqlScalar | undefined {
  const [only, other] = value?.choices ?? [];
  return only && !other && value?.fields.length === 0 ? only.constant : undefined;
}

/** Notes that the value is used as this kind. `computed` is for a use that would fail on text. */
export function usedAs(value: TracedValue, hint: KindHint | undefined, computed = true): TracedValue {
  if (hint === undefined || (hint === 'string' && value.isConverted)) return value;
  for (const field of value.fields) {
    // What is cast to a date is more often a timestamp than a date.
    field.hints.add(hint === 'date' && value.isConverted ? 'time' : hint);
    if (hint === 'string') field.isReadAsText = true;
    else if (computed && !value.isConverted) field.isComputedWith = true;
  }
  return value;
}

/** One value that may be any of these, as in a CASE or a UNION. */
export function anyOf(values: readonly TracedValue[]): TracedValue {
  const hint = values.find((value) => value.hint)?.hint;
  const stored = values.flatMap((value) => (value.isConverted ? [] : value.fields));
  for (const value of values) usedAs(value, hint, false);
  for (const field of stored) for (const peer of stored) field.peers.add(peer);
  return {
    fields: [...new Set(values.flatMap((value) => value.fields))],
    isConverted: values.some((value) => value.isConverted),
    scale: values.find((value) => value.scale)?.scale,
    hint,
    choices: values.flatMap((value) => value.choices ?? []),
  };
}

export function partOf(value: TracedValue, shape: CellShape, key: string, name?: string): TracedValue {
  return { fields: value.fields.map((field) => field.part(shape, key, name)) };
}

export function elementOf(list: TracedValue, position = 1): TracedValue {
  return list.element?.(position) ?? partOf(list, { form: 'list' }, '');
}

export function asCondition(value: TracedValue): TracedValue {
  if (value.whenTrue) return value;
  return value.choices?.length && value.fields.length === 0
    ? compare(value, 'not in', anyOf([constant(false), constant(0)]))
    : compare(value, 'in', constant(true));
}

export function predicate(
  whenTrue: readonly RowCondition[],
  whenFalse: readonly RowCondition[],
): TracedValue {
  return { ...ofKind('boolean'), whenTrue, whenFalse };
}

export function not({ whenTrue, whenFalse }: TracedValue): TracedValue {
  return predicate(whenFalse ?? [], whenTrue ?? []);
}

/** One false operand makes an AND false, so `whenFalse` takes the first of which anything is known. */
export function and(operands: readonly TracedValue[]): TracedValue {
  const whenTrue = operands.flatMap((operand) => operand.whenTrue ?? []);
  return predicate(whenTrue, operands.find((operand) => operand.whenFalse?.length)?.whenFalse ?? []);
}

export function or(operands: readonly TracedValue[]): TracedValue {
  // `x IS NULL OR x > 0` is better met by a value than by NULL, so a test for NULL goes last.
  const wantsNull = (operand: TracedValue) =>
    operand.whenTrue?.some((each) => !each.other && each.values[0] === null);
  return not(and(operands.toSorted((a, b) => Number(wantsNull(a)) - Number(wantsNull(b))).map(not)));
}

const mirrored: Partial<Record<ValueOperator, ValueOperator>> = {
  '<': '>',
  '<=': '>=',
  '>': '<',
  '>=': '<=',
};

export function compare(left: TracedValue, operator: ValueOperator, right: TracedValue): TracedValue {
  const isLike = operator.endsWith('like');
  // The sides are swapped so that a column stands left of an expression, and that left of a constant.
  const rank = (value: TracedValue) =>
    value.fields.length > 0 ? 0 : constantOf(value) === undefined ? 1 : 2;
  if (!isLike && rank(left) > rank(right)) return compare(right, mirrored[operator] ?? operator, left);
  if (/^[<>]/.test(operator)) for (const field of [...left.fields, ...right.fields]) field.uses.add('<');
  if (isLike) usedAs(left, 'string');
  else if (right.fields.length > 0) anyOf([left, right]);
  else usedAs(left, right.hint, false);

  const values = (right.choices ?? []).map(({ constant: each }) =>
    typeof each === 'number' && !isStandIn(each) ? each * (left.scale ?? 1) : each,
  );
  const conditions =
    right.fields.length > 0 ? pairings(left, operator, right) : tests(left, operator, values);
  if (conditions.length > 0 || values.length === 0) return predicate(conditions, conditions.map(negate));
  const when = (outcome: boolean) =>
    left.choices?.find((choice) => holds(choice.constant, operator, values) === outcome)?.when ?? [];
  return predicate(when(true), when(false));
}

function tests(
  { fields }: TracedValue,
  operator: ValueOperator,
  values: readonly SqlScalar[],
): RowCondition[] {
  if (values.length === 0) return [];
  const literals = values
    .filter((value) => !isStandIn(value))
    .map((value) => (operator.endsWith('like') ? String(value).replace(/[%\\]/g, '') : value));
  for (const field of fields) for (const literal of literals) field.literals.add(literal);
  return fields.map((field) => ({ field, operator, values }));
}

function pairings(left: TracedValue, operator: ValueOperator, right: TracedValue): RowCondition[] {
  const pairs = left.fields.flatMap((field) => right.fields.map((other) => ({ field, other })));
  return pairs.flatMap(({ field, other }): RowCondition[] => {
    if (operator === 'in') return [{ field, other, operator: 'joins' }];
    if (field === other || operator.endsWith('like')) return [];
    if (operator === 'not in') return [{ field, other, operator: 'differs' }];
    const [lower, higher] = operator.startsWith('<') ? [field, other] : [other, field];
    return [{ field: lower, other: higher, operator: 'precedes' }];
  });
}

/** Traces a CASE. Each branch has a condition, except for the ELSE. */
export function traceCase(
  branches: readonly { readonly when?: TracedValue | undefined; readonly value: TracedValue }[],
): TracedValue {
  const earlierFail: RowCondition[] = [];
  return anyOf(
    branches.map(({ when, value }) => {
      const { whenTrue = earlierFail, whenFalse = [] } = when ? asCondition(when) : unknown;
      const choices = value.choices?.map((choice) => ({ ...choice, when: [...whenTrue, ...choice.when] }));
      earlierFail.push(...whenFalse);
      return { ...value, choices };
    }),
  );
}
