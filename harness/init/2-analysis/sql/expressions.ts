import type { ExpressionNode, TypeNode } from './parse-tree.ts';
import { negate, type RowCondition, type ValueOperator } from '../conditions.ts';
import { applyFunction, cast, spansIn } from './functions.ts';
import { subscript } from './nested-functions.ts';
import { findOrAssume, namedColumns } from './traced-relation.ts';
import { traceColumn, type NameScope } from './name-scope.ts';
import type { SqlScalar } from '../source-table.ts';
import {
  and,
  anyOf,
  traceCase,
  compare,
  constant,
  constantOf,
  elementOf,
  not,
  or,
  predicate,
  asCondition,
  unknown,
  usedAs,
  type TracedValue,
} from './traced-value.ts';

const operators: Readonly<Record<string, ValueOperator>> = {
  COMPARE_EQUAL: 'in',
  COMPARE_NOT_DISTINCT_FROM: 'in',
  COMPARE_NOTEQUAL: 'not in',
  COMPARE_DISTINCT_FROM: 'not in',
  COMPARE_LESSTHAN: '<',
  COMPARE_LESSTHANOREQUALTO: '<=',
  COMPARE_GREATERTHAN: '>',
  COMPARE_GREATERTHANOREQUALTO: '>=',
};

/** Follows an expression to the columns that it reads, and notes on each how it is used. */
export function traceExpression(node: ExpressionNode | undefined, scope: NameScope): TracedValue {
  const of = (inner: ExpressionNode | undefined) => traceExpression(inner, scope);
  switch (node?.class) {
    case 'CONSTANT':
      return constant(literalOf(node));
    case 'COLUMN_REF': {
      const path = node.column_names ?? [];
      const clock = /^current_(date|timestamp)$/i.exec(path.join('.'))?.[0];
      return clock ? applyFunction(clock.toLowerCase(), [], scope.statement.now) : traceColumn(path, scope);
    }
    case 'CAST':
      return castTo(asBranch(of(node.child), scope), node.cast_type);
    case 'COLLATE':
      return of(node.child);
    case 'COMPARISON':
      return compare(of(node.left), operators[node.type] ?? 'in', of(node.right));
    case 'BETWEEN': {
      const input = of(node.input);
      return and([compare(input, '>=', of(node.lower)), compare(input, '<=', of(node.upper))]);
    }
    case 'CONJUNCTION':
      return (node.type === 'CONJUNCTION_AND' ? and : or)((node.children ?? []).map(of).map(asCondition));
    case 'CASE': {
      const branches = (node.case_checks ?? []).map((check) => ({
        when: asBranch(asCondition(of(check.when_expr)), scope),
        value: of(check.then_expr),
      }));
      return traceCase([...branches, { value: of(node.else_expr) }]);
    }
    case 'OPERATOR':
      return operatorValue(node.type, (node.children ?? []).map(of), scope);
    case 'LAMBDA':
      return applyFunction('->', [of(node.lhs), of(node.expr)], scope.statement.now);
    case 'SUBQUERY':
      return subqueryValue(node, scope);
    case 'FUNCTION':
    case 'WINDOW':
      return callValue(node, scope);
    default:
      return unknown;
  }
}

/** Notes a condition that is used as a value, and gives it back. Any other value is left alone. */
export function asBranch(value: TracedValue, { statement }: NameScope): TracedValue {
  const { whenTrue = [], whenFalse = [] } = value;
  if (whenTrue.length > 0) statement.branches.push({ whenTrue, whenFalse });
  return value;
}

function literalOf({ value }: ExpressionNode): SqlScalar {
  const raw = value?.value;
  if (!value || value.is_null) return null;
  if (typeof raw === 'number') return raw / 10 ** (value.type.type_info?.scale ?? 0);
  return typeof raw === 'string' || typeof raw === 'boolean' ? raw : value.type.id === 'VARCHAR' ? '' : null;
}

function castTo(value: TracedValue, type: TypeNode | undefined): TracedValue {
  const info = type?.type_info;
  const name = info?.user_type_name ?? info?.name ?? info?.expr?.type_name ?? type?.id ?? '';
  if (type?.id !== 'LIST') return cast(value, name.toLowerCase());
  const element = castTo(elementOf(value), info?.child_type);
  return { ...unknown, element: () => element };
}

function operatorValue(
  type: string,
  operands: readonly TracedValue[],
  { statement }: NameScope,
): TracedValue {
  const [first = unknown, ...rest] = operands;
  switch (type) {
    case 'OPERATOR_NOT':
      return not(asCondition(first));
    case 'OPERATOR_IS_NULL':
      return compare(first, 'in', constant(null));
    case 'OPERATOR_IS_NOT_NULL':
      return compare(first, 'not in', constant(null));
    case 'COMPARE_IN':
      return compare(first, 'in', anyOf(rest));
    case 'COMPARE_NOT_IN':
      return compare(first, 'not in', anyOf(rest));
    case 'OPERATOR_COALESCE':
      return applyFunction('coalesce', operands, statement.now);
    case 'ARRAY_CONSTRUCTOR':
      return applyFunction('list_value', operands, statement.now);
    case 'ARRAY_EXTRACT':
      return subscript(first, rest[0] ?? unknown, statement.subscriptReads);
    case 'STRUCT_EXTRACT':
      return subscript(first, rest[0] ?? unknown);
    default:
      return type === 'OPERATOR_TRY' ? first : unknown;
  }
}

function subqueryValue(
  { subquery, subquery_type: type, comparison_type: comparison, child }: ExpressionNode,
  scope: NameScope,
): TracedValue {
  if (!subquery) return unknown;
  const filters: RowCondition[][] = type === 'SCALAR' ? scope.statement.filters : [];
  const statement = { ...scope.statement, filters };
  const relation = statement.query(subquery.node, { ...scope, statement });
  const value = relation.find(relation.names()[0] ?? '') ?? unknown;
  if (type === 'SCALAR') return value;
  const match =
    type === 'ANY'
      ? compare(traceExpression(child, scope), operators[comparison ?? ''] ?? 'in', value).whenTrue
      : [];
  const whenTrue = [...filters.flat(), ...(match ?? [])];
  return predicate(whenTrue, whenTrue.filter(({ operator }) => operator === 'joins').map(negate));
}

function callValue(node: ExpressionNode, scope: NameScope): TracedValue {
  const { statement } = scope;
  const name = node.function_name?.toLowerCase() ?? '';
  const takesLambda = /^(list_|array|filter$|apply$|reduce$)/.test(name);
  const isLambda = (child: ExpressionNode) =>
    takesLambda && child.class === 'LAMBDA' && child.expr?.class !== 'CONSTANT';
  const children = node.children ?? [];
  const args = children.filter((child) => !isLambda(child)).map((child) => traceExpression(child, scope));

  for (const { lhs, expr } of children.filter(isLambda)) {
    const parameters = (lhs?.children ?? [lhs]).map(
      (parameter, at) => [parameter?.column_names?.[0] ?? '', elementOf(args[at] ?? unknown)] as const,
    );
    traceExpression(expr, {
      ...scope,
      sources: [{ alias: undefined, relation: namedColumns(parameters) }, ...scope.sources],
    });
  }
  const sorting = [...(node.orders ?? []), ...(node.order_bys?.orders ?? [])].map(
    ({ expression }) => expression,
  );
  for (const other of [...(node.partitions ?? []), ...sorting]) traceExpression(other, scope);
  asBranch(asCondition(traceExpression(node.filter ?? node.filter_expr, scope)), scope);
  for (const arg of args) asBranch(arg, scope);
  statement.spans.push(...spansIn(name, args));

  if (name === 'lookup') return mappedByLookup(args, scope);
  return name.startsWith('dictget') ? lookedUp(args, scope) : applyFunction(name, args, statement.now);
}

/** `LOOKUP(key, 'name')` maps text to text. Its fixture has the key and then the value, named as in `lookup.name`. */
function mappedByLookup(
  [given = unknown, named]: readonly TracedValue[],
  { statement }: NameScope,
): TracedValue {
  const name = named && constantOf(named);
  if (typeof name !== 'string') return unknown;
  const relation = statement.table(name);
  const [key = unknown, value = unknown] = ['k', 'v'].map((column) =>
    usedAs(findOrAssume(relation, column, true) ?? unknown, 'string'),
  );
  for (const field of key.fields) {
    field.table.key = field;
    field.isUnique = true;
  }
  statement.filters.push([...(compare(usedAs(given, 'string'), 'in', key).whenTrue ?? [])]);
  return value;
}

/** `dictGet('dictionary', 'attribute', key)` does not name the key's column, so it is taken to be `id`. */
function lookedUp(args: readonly TracedValue[], { statement }: NameScope): TracedValue {
  const [dictionary, attribute] = args.map(constantOf);
  if (typeof dictionary !== 'string' || typeof attribute !== 'string') return unknown;
  const name = dictionary.replace(/^.*\./, '');
  const relation = statement.table(name);
  const table = relation.openTables.find((each) => each.name === name);
  if (table) {
    table.key ??= table.field('id');
    table.key.isUnique = true;
    statement.filters.push([...(compare(args[2] ?? unknown, 'in', { fields: [table.key] }).whenTrue ?? [])]);
  }
  return findOrAssume(relation, attribute, statement.guessing) ?? unknown;
}
