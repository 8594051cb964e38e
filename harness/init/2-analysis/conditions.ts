import { escapeRegExp } from '../../text/display.ts';
import type { SqlScalar, SourceField } from './source-table.ts';

export type ValueOperator = 'in' | 'not in' | '<' | '<=' | '>' | '>=' | 'like' | 'not like';

/** A comparison of a field with constants, such as `status IN ('paid', 'sent')`. */
export interface ValueCondition {
  readonly field: SourceField;
  readonly operator: ValueOperator;
  readonly values: readonly SqlScalar[];
  readonly other?: undefined;
}

/** A comparison of two fields. `joins` makes them equal in every row, and `equals` in just one row. */
export interface PairCondition {
  readonly field: SourceField;
  readonly operator: 'joins' | 'equals' | 'differs' | 'precedes';
  readonly other: SourceField;
}

/** Something that a row must meet to get through a filter or a join. */
export type RowCondition = ValueCondition | PairCondition;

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

export function negate(condition: RowCondition): RowCondition {
  if (!condition.other) return { ...condition, operator: opposites[condition.operator] };
  const { field, operator, other } = condition;
  if (operator === 'precedes') return { field: other, operator, other: field };
  return { field, other, operator: operator === 'differs' ? 'equals' : 'differs' };
}

/** `values` must be of the value's own kind. Case is ignored, since `lower` and `upper` are looked through. */
export function holds(value: SqlScalar, operator: ValueOperator, values: readonly SqlScalar[]): boolean {
  const folded = (each: SqlScalar) => (typeof each === 'string' ? each.toLowerCase() : each);
  const [first = null] = values;
  if (value === null) return operator === 'in' && values.includes(null);
  if (operator === 'in' || operator === 'not in')
    return values.some((each) => folded(each) === folded(value)) === (operator === 'in');
  if (first === null) return true;
  if (operator === 'like' || operator === 'not like') {
    const pattern = escapeRegExp(String(first)).replace(/%+/g, '.*').replaceAll('_', '.');
    return new RegExp(`^${pattern}$`, 'is').test(String(value)) === (operator === 'like');
  }
  if (value === first) return operator.endsWith('=');
  return operator.startsWith('<') ? value < first : !(value < first);
}

/** A condition that decides a value and keeps every row, as in a CASE. Rows should fall on both of its sides. */
export interface Branch {
  readonly whenTrue: readonly RowCondition[];
  readonly whenFalse: readonly RowCondition[];
  /** True if a measure counts or adds the rows that meet it. */
  readonly isMeasured?: boolean;
}

/** Two times whose difference the SQL takes, in units of this length. */
export interface TimeSpan {
  readonly start: SourceField;
  readonly end: SourceField;
  readonly unitMs: number;
}
