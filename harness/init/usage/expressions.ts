import type { Expression, SqlType } from '../sql/tree.ts';
import { negate, type Condition, type Operator } from './condition.ts';
import { applyFunction, cast } from './functions.ts';
import { subscript } from './nested.ts';
import { column, namedColumns } from './relation.ts';
import { resolve, type Scope } from './scope.ts';
import type { Scalar } from './table.ts';
import {
  and,
  anyOf,
  choose,
  compare,
  constant,
  constantOf,
  elementOf,
  not,
  or,
  truth,
  unknown,
  type Value,
} from './value.ts';

const operators: Readonly<Record<string, Operator>> = {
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
export function valueOf(node: Expression | undefined, scope: Scope): Value {
  const of = (inner: Expression | undefined) => valueOf(inner, scope);
  switch (node?.class) {
    case 'CONSTANT':
      return constant(literalOf(node));
    case 'COLUMN_REF': {
      const path = node.column_names ?? [];
      const clock = /^current_(date|timestamp)$/i.exec(path.join('.'))?.[0];
      return clock ? applyFunction(clock.toLowerCase(), [], scope.reading.now) : resolve(path, scope);
    }
    case 'CAST':
      return castTo(of(node.child), node.cast_type);
    case 'COLLATE':
      return of(node.child);
    case 'COMPARISON':
      return compare(of(node.left), operators[node.type] ?? 'in', of(node.right));
    case 'BETWEEN': {
      const input = of(node.input);
      return and([compare(input, '>=', of(node.lower)), compare(input, '<=', of(node.upper))]);
    }
    case 'CONJUNCTION':
      return (node.type === 'CONJUNCTION_AND' ? and : or)((node.children ?? []).map(of).map(truth));
    case 'CASE': {
      const branches = (node.case_checks ?? []).map((check) => ({
        when: of(check.when_expr),
        value: of(check.then_expr),
      }));
      return choose([...branches, { value: of(node.else_expr) }]);
    }
    case 'OPERATOR':
      return operatorValue(node.type, (node.children ?? []).map(of), scope);
    case 'LAMBDA':
      return applyFunction('->', [of(node.lhs), of(node.expr)], scope.reading.now);
    case 'SUBQUERY':
      return subqueryValue(node, scope);
    case 'FUNCTION':
    case 'WINDOW':
      return callValue(node, scope);
    default:
      return unknown;
  }
}

function literalOf({ value }: Expression): Scalar {
  const raw = value?.value;
  if (!value || value.is_null) return null;
  if (typeof raw === 'number') return raw / 10 ** (value.type.type_info?.scale ?? 0);
  return typeof raw === 'string' || typeof raw === 'boolean' ? raw : value.type.id === 'VARCHAR' ? '' : null;
}

function castTo(value: Value, type: SqlType | undefined): Value {
  const info = type?.type_info;
  if (type?.id !== 'LIST')
    return cast(
      value,
      (info?.user_type_name ?? info?.name ?? info?.expr?.type_name ?? type?.id ?? '').toLowerCase(),
    );
  const element = castTo(elementOf(value), info?.child_type);
  return { ...unknown, element: () => element };
}

function operatorValue(type: string, operands: readonly Value[], { reading }: Scope): Value {
  const [first = unknown, ...rest] = operands;
  switch (type) {
    case 'OPERATOR_NOT':
      return not(truth(first));
    case 'OPERATOR_IS_NULL':
      return compare(first, 'in', constant(null));
    case 'OPERATOR_IS_NOT_NULL':
      return compare(first, 'not in', constant(null));
    case 'COMPARE_IN':
      return compare(first, 'in', anyOf(rest));
    case 'COMPARE_NOT_IN':
      return compare(first, 'not in', anyOf(rest));
    case 'OPERATOR_COALESCE':
      return applyFunction('coalesce', operands, reading.now);
    case 'ARRAY_CONSTRUCTOR':
      return applyFunction('list_value', operands, reading.now);
    case 'ARRAY_EXTRACT':
      return subscript(first, rest[0] ?? unknown, reading.isClickHouse ? 'map' : 'struct');
    case 'STRUCT_EXTRACT':
      return subscript(first, rest[0] ?? unknown);
    default:
      return type === 'OPERATOR_TRY' ? first : unknown;
  }
}

function subqueryValue(
  { subquery, subquery_type: type, comparison_type: comparison, child }: Expression,
  scope: Scope,
): Value {
  if (!subquery) return unknown;
  const filters: Condition[][] = type === 'SCALAR' ? scope.reading.filters : [];
  const reading = { ...scope.reading, filters };
  const relation = reading.query(subquery.node, { ...scope, reading });
  const value = relation.find(relation.names()[0] ?? '') ?? unknown;
  if (type === 'SCALAR') return value;
  const match =
    type === 'ANY' ? compare(valueOf(child, scope), operators[comparison ?? ''] ?? 'in', value).whenTrue : [];
  const whenTrue = [...filters.flat(), ...(match ?? [])];
  return {
    ...unknown,
    hint: 'boolean',
    whenTrue,
    whenFalse: whenTrue.filter(({ operator }) => operator === 'joins').map(negate),
  };
}

function callValue(node: Expression, scope: Scope): Value {
  const { reading } = scope;
  const name = node.function_name?.toLowerCase() ?? '';
  const takesLambda = /^(list_|array|filter$|apply$|reduce$)/.test(name);
  const isLambda = (child: Expression) =>
    takesLambda && child.class === 'LAMBDA' && child.expr?.class !== 'CONSTANT';
  const children = node.children ?? [];
  const args = children.filter((child) => !isLambda(child)).map((child) => valueOf(child, scope));

  for (const { lhs, expr } of children.filter(isLambda)) {
    const parameters = (lhs?.children ?? [lhs]).map(
      (parameter, at) => [parameter?.column_names?.[0] ?? '', elementOf(args[at] ?? unknown)] as const,
    );
    valueOf(expr, {
      ...scope,
      sources: [{ alias: undefined, relation: namedColumns(parameters) }, ...scope.sources],
    });
  }
  const sorting = [...(node.orders ?? []), ...(node.order_bys?.orders ?? [])].map(
    ({ expression }) => expression,
  );
  for (const other of [...(node.partitions ?? []), ...sorting]) valueOf(other, scope);
  truth(valueOf(node.filter ?? node.filter_expr, scope));

  return name.startsWith('dictget') ? lookedUp(args, scope) : applyFunction(name, args, reading.now);
}

/** `dictGet('dictionary', 'attribute', key)` does not say what the key's column is called. */
function lookedUp(args: readonly Value[], { reading }: Scope): Value {
  const [dictionary, attribute] = args.map(constantOf);
  if (typeof dictionary !== 'string' || typeof attribute !== 'string') return unknown;
  const name = dictionary.replace(/^.*\./, '');
  const relation = reading.table(name);
  const table = relation.open.find((each) => each.name === name);
  if (table) {
    table.key ??= table.slot('id');
    table.key.isUnique = true;
    reading.filters.push([...(compare(args[2] ?? unknown, 'in', { slots: [table.key] }).whenTrue ?? [])]);
  }
  return column(relation, attribute, reading.guessing) ?? unknown;
}
