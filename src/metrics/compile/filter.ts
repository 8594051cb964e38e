import { conjunction, anyOf, column, type Expression, literal, select, sql } from '../../sql/tree.ts';
import type {
  Constant,
  Grouping,
  PlannedCondition,
  PlannedOperand,
  Predicate,
  QueryPlan,
} from '../plan/plan.ts';
import { isWholeList, typeOfField } from '../plan/field-types.ts';
import type { ComparisonOperator } from '../query.ts';
import { type CompileScope, instantLiteral } from './scope.ts';

/** The alias of the aggregated rows, which `having` filters. */
export const resultAlias = '_result';

const symbols: Record<ComparisonOperator, Expression> = {
  eq: sql`=`,
  neq: sql`!=`,
  lt: sql`<`,
  lte: sql`<=`,
  gt: sql`>`,
  gte: sql`>=`,
};

export function compileCondition(
  condition: PlannedCondition,
  scope: CompileScope,
  valueOf: (grouping: Grouping) => Expression,
): Expression {
  if ('conditions' in condition) {
    const operands = condition.conditions.map((each) => compileCondition(each, scope, valueOf));
    return condition.kind === 'and' ? conjunction(operands) : anyOf(operands);
  }

  const operand = (each: PlannedOperand): Expression => {
    if (each.kind === 'grouping') return valueOf(each);
    if (each.kind === 'dimension') return each.dimension.sql;
    if (each.kind === 'condition') return sql`(${compileCondition(each.condition, scope, valueOf)})`;
    if (each.kind === 'subquery') return valuesOf(each.subquery, scope);
    return each.kind === 'result' ? column(each.key, resultAlias) : constant(each, scope);
  };
  const { subject } = condition;
  if (!isWholeList(subject)) return predicate(condition, operand(subject), scope, operand);

  // A filter on a list that is not selected asks whether any element matches, so that no row counts twice.
  const list = subject.dimension.sql;
  const any = scope.dialect.anyElement(list, (element) =>
    predicate(elementTest(condition, scope), element, scope, operand),
  );
  const asked = (condition.kind === 'compare' ? condition.op === 'neq' : condition.negated)
    ? sql`NOT ${any}`
    : any;
  // As in Rill, it is unknown whether a NULL list holds one of some values, so `nin` drops it.
  return condition.kind === 'in' && condition.negated && condition.values.length > 0
    ? conjunction([sql`${list} IS NOT NULL`, asked])
    : asked;
}

/** The test without its negation, which applies to the list as a whole. */
function elementTest(test: Predicate, { dialect }: CompileScope): Predicate {
  if (test.kind === 'compare') return test.op === 'neq' ? { ...test, op: 'eq' } : test;
  if (test.kind !== 'in' || dialect.nullMatchesElements) return { ...test, negated: false };
  return { ...test, negated: false, values: test.values.filter((value) => !isNull(value)) };
}

function predicate(
  test: Predicate,
  subject: Expression,
  scope: CompileScope,
  operand: (each: PlannedOperand) => Expression,
): Expression {
  const { dialect } = scope;
  const missing = sql`${subject} IS NULL`;
  const present = sql`${subject} IS NOT NULL`;
  const type = typeOfField(test.subject);
  const widens = type?.kind === 'boolean' || (type?.kind === 'float' && type.bits === 32);

  function compare(op: ComparisonOperator, other: PlannedOperand): Expression {
    const holds = (left: Expression, right = operand(other)) => sql`${left} ${symbols[op]} ${right}`;
    if (other.kind !== 'value') return holds(subject);
    const converted = other.convertsText && dialect.rill.convertText?.(subject, other.value);
    // Rill fails on a text that cannot be converted. Sluice compares that one as text.
    if (converted) return sql`coalesce(${holds(converted)}, ${holds(subject, literal(String(other.value)))})`;
    return holds(widens && typeof other.value === 'number' ? dialect.asFloat(subject) : subject);
  }

  switch (test.kind) {
    case 'compare':
      if (test.searchesList) {
        const found = dialect.anyElement(operand(test.other), (element) => sql`${element} = ${subject}`);
        return test.op === 'eq' ? found : conjunction([sql`NOT ${found}`, present]);
      }
      if (isNull(test.other) && test.op === 'eq') return missing;
      if (isNull(test.other) && test.op === 'neq') return present;
      return compare(test.op, test.other);

    case 'like': {
      const matched = dialect.matches?.(subject, operand(test.other));
      if (matched) return test.negated ? anyOf([sql`NOT ${matched}`, missing]) : matched;
      const text = type?.kind === 'string' ? subject : dialect.asText(subject);
      const pattern = patternOf(test.other, operand(test.other), scope);
      return test.negated
        ? anyOf([sql`${text} NOT ILIKE ${pattern}`, missing])
        : sql`${text} ILIKE ${pattern}`;
    }

    case 'in': {
      const values = test.values.filter((value) => !isNull(value));
      const listsNull = values.length < test.values.length;
      // IN converts its list to the subject's type, which can round a time or a fraction; `=` converts both sides.
      const cuts = (value: Constant) =>
        dialect.rill.cutsListedFractions && values.length > 1 && isNumber(value);
      // Rill sends a number as a double, which decides what a text is converted to.
      const isCast = type?.kind === 'string' && dialect.rill.castsTextToNumber;
      const element = (value: Constant) =>
        isCast && isNumber(value) ? dialect.asFloat(operand(value)) : operand(value);
      const listed =
        values.length > 0 && !widens && values.every((value) => isPlain(value, scope) || cuts(value))
          ? sql`${subject} IN (${values.map(element)})`
          : anyOf(values.map((value) => compare('eq', value)));
      if (!test.negated) return listsNull ? anyOf([listed, missing]) : listed;
      return listsNull
        ? conjunction([sql`NOT (${listed})`, present])
        : anyOf([sql`NOT (${listed})`, missing]);
    }

    // As in Rill, the engine decides what a NULL on either side means.
    case 'in_subquery':
      return sql`${subject} ${test.negated ? sql`NOT IN` : sql`IN`} ${valuesOf(test.subquery, scope)}`;
  }
}

/** Rill sends every number as a double, so as a pattern it is spelled like one. */
function patternOf(pattern: PlannedOperand, value: Expression, { dialect }: CompileScope): Expression {
  if (pattern.kind !== 'value' || pattern.value === null || typeof pattern.value === 'string') return value;
  return dialect.asText(typeof pattern.value === 'boolean' ? value : dialect.asFloat(value));
}

function valuesOf(subquery: QueryPlan, scope: CompileScope): Expression {
  const from = { relation: scope.compile(subquery, scope), alias: '_subquery' };
  const value = column(subquery.outputs[0]?.label ?? '', from.alias);
  return select({ items: [{ name: '__value', expression: value }], from });
}

function isPlain(value: Constant, scope: CompileScope): boolean {
  if (scope.sendsOriginals && value.original !== undefined) return typeof value.original === 'string';
  if (value.kind !== 'value') return value.kind === 'time' && value.text !== undefined;
  return !value.convertsText && (typeof value.value === 'string' || Number.isInteger(value.value));
}

function constant(value: Constant, scope: CompileScope): Expression {
  if (scope.sendsOriginals && value.original !== undefined) return literal(value.original);
  if (value.kind === 'value') return literal(value.value);
  if (value.kind === 'cast') return scope.dialect.asTimestamp(literal(value.text));
  if (value.kind === 'list') return scope.dialect.list(value.elements.map((each) => constant(each, scope)));
  if (value.text !== undefined) return literal(value.text);
  return instantLiteral(value.instant, scope.dialect, value.microseconds);
}

function isNull(operand: PlannedOperand): boolean {
  return operand.kind === 'value' && operand.value === null;
}

function isNumber(value: Constant): boolean {
  return value.kind === 'value' && typeof value.value === 'number';
}
