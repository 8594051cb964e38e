import { SluiceError } from '../../base/errors.ts';
import {
  isList,
  toJson,
  toText,
  isNumberType,
  type Value,
  booleanType,
  stringType,
  timestampType,
} from '../../base/values/result.ts';
import {
  maxFilterDepth,
  type ComparisonOperator,
  type Filter,
  type Operator,
  type Subquery,
} from '../query.ts';
import { castConstant, constantFor, withOneType } from './constant.ts';
import type { Planner } from './fields.ts';
import type { Constant, PlannedCondition, PlannedOperand, QueryPlan } from './plan.ts';
import { isWholeList, typeOfField } from './field-types.ts';

/** Resolves the names and the subqueries in one filter. */
export interface FilterScope {
  readonly planner: Planner;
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
  if (filter.kind !== 'condition') return planTruthTest(filter, scope, depth);

  const { op, operands } = filter;
  const { report } = scope.planner;
  if (operands.some(isEmptyGroup)) report?.('filter-shape');
  if (op === 'and' || op === 'or') {
    // An empty group filters nothing, as in Rill.
    const kind = operands.length === 0 ? 'and' : op;
    return { kind, conditions: operands.map((each) => planCondition(each, scope, depth + 1)) };
  }
  if (op === 'in' || op === 'nin') return planMembership(op, operands, scope, depth);

  const [left, right] = operands;
  if (!left || !right || operands.length > 2) throw arityError(op, 'exactly two', operands);
  if (isNull(left) || (isNull(right) && op !== 'eq' && op !== 'neq')) report?.('null-operand');
  if ((op === 'eq' || op === 'neq') && right.kind === 'name' && !right.isTimestamp)
    report?.('field-on-the-right', `"${right.name}"`);
  const listOnTheRight = right.kind === 'name' && isWholeList(scope.operand(right.name));
  if (listOnTheRight) report?.('list-subquery');
  if (op === 'ilike' || op === 'nilike') {
    const [subject, other] = [operand(left, scope, depth), operand(right, scope, depth)];
    return { kind: 'like', negated: op === 'nilike', subject, other };
  }
  // The field goes first, because it gives a value its type. A list goes first so that its elements are tested.
  const swaps = listOnTheRight || (left.kind === 'value' && right.kind === 'name');
  const [first, second] = swaps ? [right, left] : [left, right];
  const subject = operand(first, scope, depth);
  if (op !== 'eq' && op !== 'neq' && second.kind === 'value') reportBooleans(subject, [second.value], scope);
  const other =
    second.kind === 'value' && !second.isTimestamp
      ? constantLike(first, subject, second.value, scope)
      : operand(second, scope, depth);
  return { kind: 'compare', op: swaps ? mirrored[op] : op, subject, other };
}

/** A name or a value that stands alone is read as a boolean, so any number but 0 is true. */
function planTruthTest(filter: Filter, scope: FilterScope, depth: number): PlannedCondition {
  const { planner } = scope;
  const subject =
    filter.kind === 'value' ? constantFor(filter.value, booleanType, planner) : operand(filter, scope, depth);
  if (isNull(filter)) planner.report?.('null-operand');
  if (isWholeList(subject)) planner.report?.('list-subquery');
  if (typeOfField(subject)?.kind === 'decimal' && planner.dialect.rill.refusesDecimalConditions)
    planner.report?.('decimal-condition');
  const isBoolean = filter.kind === 'value' ? typeof filter.value === 'boolean' : !isNumber(subject);
  if (!isBoolean && planner.dialect.rill.refusesNumbersAsBooleans) planner.report?.('druid-boolean');
  return { kind: 'compare', op: 'neq', subject, other: constantLike(filter, subject, false, scope) };
}

function planMembership(
  op: 'in' | 'nin',
  operands: readonly Filter[],
  scope: FilterScope,
  depth: number,
): PlannedCondition {
  const [left, ...rest] = operands;
  if (!left) throw arityError(op, 'at least one', operands);
  const { report } = scope.planner;
  const subject = operand(left, scope, depth);
  const negated = op === 'nin';

  const only = rest.length === 1 ? rest[0] : undefined;
  if (only && only.kind !== 'value') {
    if (isWholeList(subject)) report?.('list-subquery');
    if (only.kind === 'subquery')
      return { kind: 'in_subquery', negated, subject, subquery: scope.subquery(only, depth + 1) };
    // One name or condition is a list of one, unless the engine looks inside a field that holds a list.
    const other = operand(only, scope, depth);
    if (isWholeList(other)) report?.('list-subquery');
    const searchesList =
      scope.planner.dialect.rill.searchesListFields &&
      typeOfField(other)?.kind === 'list' &&
      typeOfField(subject)?.kind !== 'list';
    return { kind: 'compare', op: negated ? 'neq' : 'eq', subject, other, searchesList };
  }
  // Among several operands, Rill takes any but a value for null.
  const listed = rest.map((each) => (each.kind === 'value' ? each.value : null));
  const spreads = rest.length === 1 || typeOfField(subject)?.kind !== 'list';
  const spread = listed.flatMap((value) => (isList(value) && spreads ? value : [value]));
  const values = withOneType(spread, scope.planner);
  reportBooleans(subject, values, scope);
  if (!only && (rest.length === 0 || (spreads && listed.some(isList)))) report?.('filter-shape');
  if (isNull(left) && values.length > 0) report?.('null-operand');
  reportMixedList(subject, values, scope);
  const searched = asTextsFor(values, subject, scope);
  return {
    kind: 'in',
    negated,
    subject: searched,
    values: values.map((value) => constantLike(left, searched, value, scope, !isWholeList(subject))),
  };
}

/** To look for texts in a list of another type, an engine may convert the list. A policy's rule converts the texts. */
function asTextsFor(
  values: readonly Value[],
  subject: PlannedOperand,
  { planner }: FilterScope,
): PlannedOperand {
  const { listAsTexts } = planner.dialect.rill;
  if (!listAsTexts || planner.isRule || !isWholeList(subject)) return subject;
  const { dimension } = subject;
  const hasText = values.some((value) => typeof value === 'string');
  if (!hasText || dimension.valueType.kind === 'string') return subject;
  return { ...subject, dimension: { ...dimension, sql: listAsTexts(dimension.sql), valueType: stringType } };
}

function reportMixedList(subject: PlannedOperand, values: readonly Value[], { planner }: FilterScope): void {
  if (!planner.dialect.rill.needsCommonListType || !isWholeList(subject)) return;
  const type = subject.dimension.valueType;
  const exceedsDouble = type.kind === 'integer' && type.bits >= 64;
  const isFraction = (value: Value) => Math.abs(Number(toText(value))) % 1 > 0;
  const stray = values.find((value) => typeof value === 'string' || (exceedsDouble && isFraction(value)));
  if (stray !== undefined && isNumberType(type)) planner.report?.('value-type', `the value ${toJson(stray)}`);
}

function reportBooleans(subject: PlannedOperand, values: readonly Value[], { planner }: FilterScope): void {
  const isMixed = isNumber(subject) && values.some((value) => typeof value === 'boolean');
  if (isMixed && planner.dialect.rill.refusesNumbersAsBooleans) planner.report?.('druid-boolean');
}

function isNumber(field: PlannedOperand): boolean {
  const type = typeOfField(field);
  return type !== undefined && isNumberType(type);
}

function constantLike(
  written: Filter,
  subject: PlannedOperand,
  value: Value,
  { planner }: FilterScope,
  inList = false,
): Constant {
  try {
    return constantFor(value, typeOfField(subject), planner, inList);
  } catch (error) {
    if (!(error instanceof SluiceError) || written.kind !== 'name') throw error;
    throw error.with({ kind: 'request', message: `the filter on "${written.name}": ${error.message}` });
  }
}

function operand(filter: Filter, scope: FilterScope, depth: number): PlannedOperand {
  switch (filter.kind) {
    case 'name':
      return filter.isTimestamp ? asTimestamp(scope.operand(filter.name), scope) : scope.operand(filter.name);
    case 'value':
      return filter.isTimestamp
        ? castConstant(filter.value)
        : constantFor(filter.value, undefined, scope.planner);
    case 'condition':
      return { kind: 'condition', condition: planCondition(filter, scope, depth + 1) };
    case 'subquery':
      return { kind: 'subquery', subquery: scope.subquery(filter, depth + 1) };
  }
}

function asTimestamp(field: PlannedOperand, { planner }: FilterScope): PlannedOperand {
  if (!('dimension' in field) || field.dimension.unnest || typeOfField(field)?.kind === 'timestamp')
    return field;
  const { dimension } = field;
  const sql = planner.dialect.asTimestamp(dimension.sql);
  return { kind: 'dimension', dimension: { ...dimension, sql, valueType: timestampType } };
}

function isNull(filter: Filter): boolean {
  return filter.kind === 'value' && filter.value === null;
}

function isEmptyGroup(filter: Filter): boolean {
  return filter.kind === 'condition' && filter.operands.length === 0;
}

function arityError(op: Operator, wanted: string, operands: readonly Filter[]): SluiceError {
  return new SluiceError(
    'request',
    `"${op}" takes ${wanted} expression${wanted.endsWith('one') ? '' : 's'}, not ${operands.length}`,
  );
}
