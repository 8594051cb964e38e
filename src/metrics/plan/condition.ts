import { SluiceError } from '../../base/errors.ts';
import {
  isList,
  booleanType,
  floatType,
  integerType,
  stringType,
  timestampType,
} from '../../base/values/result.ts';
import type { LogicalType, Value } from '../../base/values/result.ts';
import { maxFilterDepth } from '../query.ts';
import type { ComparisonOperator, Filter, Operator, Subquery } from '../query.ts';
import { refuse } from './checks.ts';
import { constantFor } from './constant.ts';
import type { PlannedCondition, Constant, Grouping, Metric, PlannedOperand, QueryPlan } from './plan.ts';

export interface FilterScope {
  readonly operand: (name: string) => PlannedOperand;
  readonly subquery: (subquery: Subquery, depth: number) => QueryPlan;
}

const mirrored: Record<ComparisonOperator, ComparisonOperator> = {
  eq: 'eq',
  neq: 'neq',
  lt: 'gt',
  lte: 'gte',
  gt: 'lt',
  gte: 'lte',
};

export function planCondition(filter: Filter, scope: FilterScope, depth: number): PlannedCondition {
  if (depth > maxFilterDepth) {
    throw new SluiceError('limit', `the filter is nested past the limit of ${maxFilterDepth} levels`);
  }
  // A name or a value that stands alone is compared with true.
  if (filter.kind !== 'condition') {
    const subject = operand(filter, scope, booleanType);
    return { kind: 'compare', op: 'eq', subject, other: constantLike(filter, subject, true) };
  }

  const { op, operands } = filter;
  if (op === 'and' || op === 'or') {
    // An empty group filters nothing, as in Rill.
    const kind = operands.length === 0 ? 'and' : op;
    return { kind, conditions: operands.map((each) => planCondition(each, scope, depth + 1)) };
  }
  if (op === 'in' || op === 'nin') return planMembership(op, operands, scope, depth);

  const [left, right] = operands;
  if (!left || !right || operands.length > 2) throw arityError(op, 'exactly two', operands);
  if (op === 'ilike' || op === 'nilike') {
    const [subject, other] = [operand(left, scope, stringType), operand(right, scope, stringType)];
    return { kind: 'like', negated: op === 'nilike', subject, other };
  }
  // The field goes first, because it gives a value its type. A list goes first so that its elements are tested.
  const swaps = right.kind === 'name' && (left.kind === 'value' || isWholeList(scope.operand(right.name)));
  const [first, second] = swaps ? [right, left] : [left, right];
  const subject = operand(first, scope, undefined);
  const other =
    second.kind === 'value' ? constantLike(first, subject, second.value) : operand(second, scope, undefined);
  return { kind: 'compare', op: swaps ? mirrored[op] : op, subject, other };
}

/** Tells whether a field is a list that the query does not select, and so has not unnested into rows. */
export function isWholeList(field: PlannedOperand): field is PlannedOperand & { kind: 'dimension' } {
  return field.kind === 'dimension' && field.dimension.unnest;
}

function constantLike(written: Filter, subject: PlannedOperand, value: Value): Constant {
  try {
    return constantFor(value, typeOfField(subject));
  } catch (error) {
    if (!(error instanceof SluiceError) || written.kind !== 'name') throw error;
    throw error.with({ kind: 'request', message: `the filter on "${written.name}": ${error.message}` });
  }
}

function planMembership(
  op: 'in' | 'nin',
  operands: readonly Filter[],
  scope: FilterScope,
  depth: number,
): PlannedCondition {
  const [left, ...rest] = operands;
  if (!left) throw arityError(op, 'at least one', operands);
  const subject = operand(left, scope, undefined);
  const negated = op === 'nin';
  if (rest.length === 1 && rest[0]?.kind === 'subquery') {
    return { kind: 'in_subquery', negated, subject, subquery: scope.subquery(rest[0], depth + 1) };
  }
  const values = rest.flatMap((each) => {
    if (each.kind !== 'value') refuse(`"${op}" takes a list, values or one subquery`);
    return isList(each.value) ? each.value : [each.value];
  });
  return { kind: 'in', negated, subject, values: values.map((value) => constantLike(left, subject, value)) };
}

function operand(filter: Filter, scope: FilterScope, type: LogicalType | undefined): PlannedOperand {
  if (filter.kind === 'name') return scope.operand(filter.name);
  if (filter.kind === 'value') return constantFor(filter.value, type);
  const hint =
    filter.kind === 'subquery' ? 'a subquery follows "in" or "nin"' : 'conditions nest under "and" or "or"';
  refuse(`expected a name or a value in the filter; ${hint}`);
}

export function typeOfField(field: PlannedOperand | Grouping | Metric): LogicalType | undefined {
  switch (field.kind) {
    case 'grouping':
      return field.grain ? timestampType : field.dimension.valueType;
    case 'dimension':
      return field.dimension.valueType;
    case 'result':
      return field.type;
    case 'measure':
    case 'comparison_value':
    case 'comparison_delta':
      return field.measure.valueType;
    case 'comparison_time':
      return timestampType;
    case 'count':
    case 'count_distinct':
      return integerType;
    case 'comparison_ratio':
    case 'percent_of_total':
      return floatType;
    default:
      return undefined;
  }
}

function arityError(op: Operator, wanted: string, operands: readonly Filter[]): SluiceError {
  return new SluiceError(
    'request',
    `"${op}" takes ${wanted} expression${wanted.endsWith('one') ? '' : 's'}, not ${operands.length}`,
  );
}
