import type { Scalar, Slot } from './table.ts';

export type Operator = 'in' | 'not in' | '<' | '<=' | '>' | '>=' | 'like' | 'not like';

export interface Test {
  readonly slot: Slot;
  readonly operator: Operator;
  readonly values: readonly Scalar[];
  readonly other?: undefined;
}

/** `joins` holds in every row, and `equals` in one. */
export interface Pairing {
  readonly slot: Slot;
  readonly operator: 'joins' | 'equals' | 'differs' | 'precedes';
  readonly other: Slot;
}

/** Something that a row must meet to get through a filter or a join. */
export type Condition = Test | Pairing;

const opposites = {
  in: 'not in',
  'not in': 'in',
  '<': '>=',
  '<=': '>',
  '>': '<=',
  '>=': '<',
  like: 'not like',
  'not like': 'like',
} as const;

export function negate(condition: Condition): Condition {
  if (!condition.other) return { ...condition, operator: opposites[condition.operator] };
  const { slot, operator, other } = condition;
  if (operator === 'precedes') return { slot: other, operator, other: slot };
  return { slot, other, operator: operator === 'differs' ? 'equals' : 'differs' };
}

/** `values` must be of the value's own kind. Case is ignored, since `lower` and `upper` are looked through. */
export function holds(value: Scalar, operator: Operator, values: readonly Scalar[]): boolean {
  const folded = (each: Scalar) => (typeof each === 'string' ? each.toLowerCase() : each);
  const [first = null] = values;
  if (value === null) return operator === 'in' && values.includes(null);
  if (operator === 'in' || operator === 'not in')
    return values.some((each) => folded(each) === folded(value)) === (operator === 'in');
  if (first === null) return true;
  if (operator === 'like' || operator === 'not like') {
    const pattern = String(first)
      .replace(/[\\^$.*+?()[\]{}|]/g, '\\$&')
      .replace(/%+/g, '.*')
      .replaceAll('_', '.');
    return new RegExp(`^${pattern}$`, 'is').test(String(value)) === (operator === 'like');
  }
  if (value === first) return operator.endsWith('=');
  return value < first === operator.startsWith('<');
}
