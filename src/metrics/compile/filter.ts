import { conjunction, anyOf, column, type Expression, literal, select, sql } from '../../sql/tree.ts';
import { isWholeList, typeOfField } from '../plan/condition.ts';
import type { PlannedCondition, Constant, Grouping, PlannedOperand, Predicate } from '../plan/plan.ts';
import type { ComparisonOperator } from '../query.ts';
import { instantLiteral, type CompileScope } from './scope.ts';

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
    return each.kind === 'result' ? column(each.key, resultAlias) : constant(each, scope);
  };
  const { subject } = condition;
  if (!isWholeList(subject)) {
    return predicate(condition, operand(subject), scope, operand);
  }

  // A filter on a list that is not selected asks whether any element matches, so that no row counts twice.
  const any = scope.dialect.anyElement(subject.dimension.sql, (element) =>
    predicate(elementTest(condition, scope), element, scope, operand),
  );
  return 'negated' in condition && condition.negated ? sql`NOT ${any}` : any;
}

function elementTest(test: Predicate, { dialect }: CompileScope): Predicate {
  if (test.kind === 'compare') return test;
  if (test.kind !== 'in' || dialect.nullMatchesElements) return { ...test, negated: false };
  return { ...test, negated: false, values: test.values.filter((value) => !isNull(value)) };
}

function predicate(
  test: Predicate,
  subject: Expression,
  scope: CompileScope,
  operand: (each: PlannedOperand) => Expression,
): Expression {
  const missing = sql`${subject} IS NULL`;
  const present = sql`${subject} IS NOT NULL`;
  switch (test.kind) {
    case 'compare':
      if (isNull(test.other) && test.op === 'eq') return missing;
      if (isNull(test.other) && test.op === 'neq') return present;
      return sql`${subject} ${symbols[test.op]} ${operand(test.other)}`;

    case 'like': {
      const text = typeOfField(test.subject)?.kind === 'string' ? subject : scope.dialect.asText(subject);
      const pattern = operand(test.other);
      return test.negated
        ? anyOf([sql`${text} NOT ILIKE ${pattern}`, missing])
        : sql`${text} ILIKE ${pattern}`;
    }

    case 'in': {
      const values = test.values.filter((value) => !isNull(value));
      const listsNull = values.length < test.values.length;
      const listed = among(subject, values, scope);
      if (!test.negated) return listsNull ? anyOf([listed, missing]) : listed;
      return listsNull
        ? conjunction([sql`NOT (${listed})`, present])
        : anyOf([sql`NOT (${listed})`, missing]);
    }

    case 'in_subquery': {
      const from = { relation: scope.compile(test.subquery, scope), alias: '_subquery' };
      const value = column(test.subquery.outputs[0]?.label ?? '', from.alias);
      const values = select({
        items: [{ name: '__value', expression: value }],
        from,
        where: [sql`${value} IS NOT NULL`],
      });
      if (!test.negated) return sql`${subject} IN ${values}`;
      const nulls = select({
        items: [{ name: '__nulls', expression: sql`count(*)` }],
        from,
        where: [sql`${value} IS NULL`],
      });
      return anyOf([
        conjunction([present, sql`${subject} NOT IN ${values}`]),
        conjunction([missing, sql`${nulls} = 0`]),
      ]);
    }
  }
}

/** IN converts its list to the subject's type, which can round a time or a fraction; `=` converts both sides. */
function among(subject: Expression, values: readonly Constant[], scope: CompileScope): Expression {
  const plain = (each: Constant) =>
    each.kind === 'value' && (typeof each.value === 'string' || Number.isInteger(each.value));
  const constants = values.map((value) => constant(value, scope));
  if (values.length > 0 && values.every(plain)) return sql`${subject} IN (${constants})`;
  return anyOf(constants.map((value) => sql`${subject} = ${value}`));
}

function constant(value: Constant, { dialect }: CompileScope): Expression {
  return value.kind === 'time'
    ? instantLiteral(value.instant, dialect, value.microseconds)
    : literal(value.value);
}

function isNull(operand: PlannedOperand): boolean {
  return operand.kind === 'value' && operand.value === null;
}
