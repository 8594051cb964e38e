// What is known of an SQL expression: where it comes from, and what makes it true.
import { parseInstant, standIn } from '../../../src/index.ts';
import { holds, negate, type Condition, type Operator } from './condition.ts';
import type { Hint, Scalar, Shape, Slot } from './table.ts';

export interface Value {
  /** The slots whose value it passes on. */
  readonly slots: readonly Slot[];
  /** It has been cast since, so its uses do not show how the slots are stored. */
  readonly isConverted?: boolean | undefined;
  /** A slot's number is this many times its own. */
  readonly scale?: number | undefined;
  readonly hint?: Hint | undefined;
  /** The constants that it can be, and when. */
  readonly choices?:
    readonly { readonly constant: Scalar; readonly when: readonly Condition[] }[] | undefined;
  readonly intervalMs?: number | undefined;
  /** Of a list that the SQL makes itself. */
  readonly element?: ((position: number) => Value) | undefined;
  readonly whenTrue?: readonly Condition[] | undefined;
  readonly whenFalse?: readonly Condition[] | undefined;
}

export const unknown: Value = { slots: [] };

export function constant(value: Scalar, hint: Hint | undefined = hintOf(value)): Value {
  return { slots: [], hint, choices: [{ constant: value, when: [] }] };
}

function hintOf(value: Scalar): Hint | undefined {
  if (typeof value === 'number') return Number.isInteger(value) ? 'number' : 'float';
  if (typeof value === 'boolean') return 'boolean';
  if (value === null || /^-?\d+(\.\d+)?$/.test(value) || isStandIn(value)) return undefined;
  return /^\d{4}-\d\d-\d\d/.test(value) && parseInstant(value) !== undefined ? 'time' : 'string';
}

export function isStandIn(value: Scalar): boolean {
  return String(value).includes(standIn);
}

export function constantOf(value: Value | undefined): Scalar | undefined {
  const [only, other] = value?.choices ?? [];
  return only && !other && value?.slots.length === 0 ? only.constant : undefined;
}

/** Notes that the value is used as this kind. `computed` is for a use that would fail on text. */
export function usedAs(value: Value, hint: Hint | undefined, computed = true): Value {
  if (hint === undefined || (hint === 'string' && value.isConverted)) return value;
  for (const slot of value.slots) {
    // What is cast to a date is more often a timestamp than a date.
    slot.hints.add(hint === 'date' && value.isConverted ? 'time' : hint);
    if (hint === 'string') slot.isReadAsText = true;
    else if (computed && !value.isConverted) slot.isComputedWith = true;
  }
  return value;
}

/** One value that may be any of these, as in a CASE or a UNION. */
export function anyOf(values: readonly Value[]): Value {
  const hint = values.find((value) => value.hint)?.hint;
  const stored = values.flatMap((value) => (value.isConverted ? [] : value.slots));
  for (const value of values) usedAs(value, hint, false);
  for (const slot of stored) for (const peer of stored) slot.peers.add(peer);
  return {
    slots: [...new Set(values.flatMap((value) => value.slots))],
    isConverted: values.some((value) => value.isConverted),
    scale: values.find((value) => value.scale)?.scale,
    hint,
    choices: values.flatMap((value) => value.choices ?? []),
  };
}

export function partOf(value: Value, shape: Shape, key: string, name?: string): Value {
  return { slots: value.slots.map((slot) => slot.part(shape, key, name)) };
}

export function elementOf(list: Value, position = 1): Value {
  return list.element?.(position) ?? partOf(list, { form: 'list' }, '');
}

/** The value as a condition. */
export function truth(value: Value): Value {
  if (value.whenTrue) return value;
  return value.choices?.length && value.slots.length === 0
    ? compare(value, 'not in', anyOf([constant(false), constant(0)]))
    : compare(value, 'in', constant(true));
}

export function not({ whenTrue, whenFalse }: Value): Value {
  return { ...unknown, hint: 'boolean', whenTrue: whenFalse ?? [], whenFalse: whenTrue ?? [] };
}

/** To make it false, one false operand is enough: the first of which anything is known. */
export function and(operands: readonly Value[]): Value {
  return {
    ...unknown,
    hint: 'boolean',
    whenTrue: operands.flatMap((operand) => operand.whenTrue ?? []),
    whenFalse: operands.find((operand) => operand.whenFalse?.length)?.whenFalse ?? [],
  };
}

export function or(operands: readonly Value[]): Value {
  // `x IS NULL OR x > 0` is best met by a value.
  const wantsNull = (operand: Value) =>
    operand.whenTrue?.some((each) => !each.other && each.values[0] === null);
  return not(and(operands.toSorted((a, b) => Number(wantsNull(a)) - Number(wantsNull(b))).map(not)));
}

const mirrored: Partial<Record<Operator, Operator>> = { '<': '>', '<=': '>=', '>': '<', '>=': '<=' };

export function compare(left: Value, operator: Operator, right: Value): Value {
  const isLike = operator.endsWith('like');
  // A column comes first, then an expression, then a constant.
  const rank = (value: Value) => (value.slots.length > 0 ? 0 : constantOf(value) === undefined ? 1 : 2);
  if (!isLike && rank(left) > rank(right)) return compare(right, mirrored[operator] ?? operator, left);
  if (isLike) usedAs(left, 'string');
  else if (right.slots.length > 0) anyOf([left, right]);
  else usedAs(left, right.hint, false);

  const values = (right.choices ?? []).map(({ constant: each }) =>
    typeof each === 'number' && !isStandIn(each) ? each * (left.scale ?? 1) : each,
  );
  const conditions = right.slots.length > 0 ? pairings(left, operator, right) : tests(left, operator, values);
  const verdict = {
    ...unknown,
    hint: 'boolean',
    whenTrue: conditions,
    whenFalse: conditions.map(negate),
  } as const;
  if (conditions.length > 0 || values.length === 0) return verdict;
  const when = (outcome: boolean) =>
    left.choices?.find((choice) => holds(choice.constant, operator, values) === outcome)?.when ?? [];
  return { ...verdict, whenTrue: when(true), whenFalse: when(false) };
}

function tests({ slots }: Value, operator: Operator, values: readonly Scalar[]): Condition[] {
  if (values.length === 0) return [];
  const literals = values
    .filter((value) => !isStandIn(value))
    .map((value) => (operator.endsWith('like') ? String(value).replace(/[%\\]/g, '') : value));
  for (const slot of slots) for (const literal of literals) slot.literals.add(literal);
  return slots.map((slot) => ({ slot, operator, values }));
}

function pairings(left: Value, operator: Operator, right: Value): Condition[] {
  const pairs = left.slots.flatMap((slot) => right.slots.map((other) => ({ slot, other })));
  return pairs.flatMap(({ slot, other }): Condition[] => {
    if (operator === 'in') return [{ slot, other, operator: 'joins' }];
    if (slot === other || operator.endsWith('like')) return [];
    if (operator === 'not in') return [{ slot, other, operator: 'differs' }];
    return [
      operator.startsWith('<')
        ? { slot, other, operator: 'precedes' }
        : { slot: other, other: slot, operator: 'precedes' },
    ];
  });
}

/** CASE: each branch has a condition, but for a last one. */
export function choose(
  branches: readonly { readonly when?: Value | undefined; readonly value: Value }[],
): Value {
  const earlierFail: Condition[] = [];
  return anyOf(
    branches.map(({ when, value }) => {
      const { whenTrue = earlierFail, whenFalse = [] } = when ? truth(when) : unknown;
      const choices = value.choices?.map((choice) => ({ ...choice, when: [...whenTrue, ...choice.when] }));
      earlierFail.push(...whenFalse);
      return { ...value, choices };
    }),
  );
}
