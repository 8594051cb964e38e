import type { FunctionCall } from '../dialect.ts';
import { caseWhen } from '../functions/conditional.ts';
import type { ParsedCall, ColumnReference, QueryNode, ParsedQuery } from '../parse/tree.ts';
import { ownEntry, blamingNode, refuse, refuseUnknownColumn, refuseWhen } from '../refusal.ts';
import { calculate, negate } from '../values/arithmetic.ts';
import { comparable, compare, isAmong, keyOf, matchLike } from '../values/compare.ts';
import { nullValue, numberConstant, parameter, parameterList, stringConstant } from '../values/constants.ts';
import { mismatch, toCondition, asSourceText } from '../values/convert.ts';
import { intervalOf, parseInterval } from '../values/intervals.ts';
import { typedAs, typed, type Typed } from '../values/typed.ts';
import { isAggregateOrWindow, translateAggregate } from './aggregate-call.ts';
import { fingerprint, resolveName, type QueryScope } from './scope.ts';

/** Some rules write an argument twice, so nesting them can double the SQL at each level. */
const maxSqlLength = 4_000_000;

export function translateExpression(node: QueryNode, scope: QueryScope): Typed {
  return blamingNode(node, () => {
    const value = translateNode(node, scope);
    return value.sql.length > maxSqlLength ? refuse('so large an expression') : value;
  });
}

function translateNode(node: QueryNode, scope: QueryScope): Typed {
  const key = scope.groups?.get(fingerprint(node, scope));
  if (key) return key;
  const { dialect } = scope;
  const value = (child: QueryNode): Typed => translateExpression(child, scope);
  const condition = (child: QueryNode): string => toCondition(value(child), dialect);

  switch (node.kind) {
    case 'column':
      return namedColumn(node, scope);
    case 'expanded':
      return column(node.index, scope);
    case 'number':
      return numberConstant(
        dialect.trimsLiterals ? node.text.replace(/(?<=\d)\.0*$|(?<=\.\d*[1-9])0+$/, '') : node.text,
        dialect.fractions,
      );
    case 'string':
      return stringConstant(node.text);
    case 'parameter':
      return parameter(node.text, scope.parameters, dialect);
    case 'keyword':
      return node.word === 'NULL' ? nullValue : typed('boolean', node.word);
    case 'interval':
      if (dialect.dynamicallyTyped) refuse('INTERVAL');
      return node.unit === undefined
        ? parseInterval(value(node.amount))
        : intervalOf(value(node.amount), node.unit);
    case 'negate':
      if (node.operand.kind === 'number') return numberConstant(`-${node.operand.text}`, dialect.fractions);
      return negate(value(node.operand), dialect);
    case 'arithmetic':
      return calculate(node.operator, value(node.left), value(node.right), dialect);
    case 'concat':
      return concatenate(value(node.left), value(node.right), scope);
    case 'comparison':
      return compare(node.operator, value(node.left), value(node.right), dialect);
    case 'like':
    case 'ilike':
      return matchLike(
        node.kind,
        [value(node.left), value(node.right)],
        node.escape && value(node.escape),
        dialect,
      );
    case 'AND':
    case 'OR':
      return typed('boolean', `(${condition(node.left)} ${node.kind} ${condition(node.right)})`);
    case 'not':
      return typed('boolean', `(NOT ${condition(node.operand)})`);
    case 'is_null':
      return typed('boolean', `(${value(node.operand).sql} IS NULL)`);
    case 'is_true':
    case 'is_false':
      return typed(
        'boolean',
        `(${condition(node.operand)} IS ${node.kind === 'is_true' ? 'TRUE' : 'FALSE'})`,
      );
    case 'collate': {
      const operand = value(node.operand);
      const isOwn = operand.kind === 'text' && node.collation === dialect.collation;
      return isOwn ? operand : refuse(`COLLATE ${node.collation}`);
    }
    case 'in_list':
      return isAmong(
        value(node.operand),
        node.list.flatMap((each) =>
          each.kind === 'parameter' ? parameterList(each.text, scope.parameters, dialect) : value(each),
        ),
        dialect,
      );
    case 'in_query': {
      const rows = oneColumn(node.query, scope);
      const table = scope.freshName();
      const [left, right] = comparable(value(node.operand), typedAs(rows, `${table}.c1`), dialect);
      return typed(
        'boolean',
        `(${keyOf(left, dialect)} IN (SELECT ${keyOf(right, dialect)} FROM ${rows.sql} AS ${table}))`,
      );
    }
    case 'subquery':
      return oneColumn(node.query, scope);
    case 'exists':
      return typed('boolean', `(EXISTS (${scope.subquery(node.query, { ...scope, outer: scope }).sql}))`);
    case 'case': {
      const results = [
        ...node.branches.map(({ result }) => value(result)),
        node.otherwise ? value(node.otherwise) : nullValue,
      ];
      return caseWhen(
        node.branches.map((branch) => condition(branch.condition)),
        results,
        dialect,
      );
    }
    case 'cast': {
      const cast =
        ownEntry(dialect.casts, node.type.name) ?? refuse(`a cast to ${node.type.name.toUpperCase()}`);
      return cast(value(node.operand), node.type, dialect);
    }
    case 'call':
      return isAggregateOrWindow(node, dialect)
        ? translateAggregate(node, scope, translateExpression)
        : callFunction(node, scope);
  }
}

function namedColumn(reference: ColumnReference, scope: QueryScope): Typed {
  for (let each: QueryScope | undefined = scope; each; each = each.outer) {
    const found = resolveName(reference, each);
    if (found) return translateExpression(found, { ...each, aliases: undefined });
  }
  const { table, name } = reference;
  const word = name.text.toLowerCase();
  if (!table && !name.quoted && /^(current_date|current_timestamp|localtimestamp|sysdate)$/.test(word)) {
    return callFunction({ kind: 'call', name: word, args: [] }, scope);
  }
  return refuseUnknownColumn(name.text, table && `${table.text}.${name.text}`);
}

function column(index: number, scope: QueryScope): Typed {
  const { name, value } = scope.columns[index] ?? refuse('this column');
  if (!scope.groups) return value;
  const construct = `the column ${name ?? index + 1}, which is neither grouped nor aggregated,`;
  if (!scope.dialect.ungroupedColumns) refuse(construct);
  // The source takes it from any row of the group, which is an answer only if they all agree.
  const varies = `min(${value.sql}) <> max(${value.sql}) OR count(${value.sql}) NOT IN (0, count(*))`;
  return { ...value, sql: refuseWhen(varies, construct, `min(${value.sql})`) };
}

function oneColumn(query: ParsedQuery, scope: QueryScope): Typed {
  const { sql, columns } = scope.subquery(query, { ...scope, outer: scope }, 'value');
  const [only] = columns;
  return only && columns.length === 1
    ? { ...typedAs(only.value, `(${sql})`), stored: only.value.stored }
    : refuse('a subquery of several columns as a value');
}

function concatenate(left: Typed, right: Typed, { dialect }: QueryScope): Typed {
  if (!dialect.weaklyTyped && left.kind !== 'text' && right.kind !== 'text')
    mismatch('the operator ||', left, right);
  const [a, b] = [left, right].map((side) => asSourceText(side, dialect, 'the operator ||').sql);
  const known = [left, right].every(
    ({ kind, constant }) =>
      constant !== undefined &&
      (kind === 'text' || (kind === 'integer' && String(BigInt(constant)) === constant)),
  );
  // Known text can serve as a format or a date modifier: '-' || :days || ' days'.
  return {
    kind: 'text',
    sql: `CAST(${a} || ${b} AS VARCHAR)`,
    constant: known ? `${left.constant}${right.constant}` : undefined,
  };
}

function callFunction(call: ParsedCall, scope: QueryScope): Typed {
  const isOperator = /\W/.test(call.name);
  const name = call.name.toUpperCase() + (isOperator ? '' : '()');
  const rule =
    ownEntry(scope.dialect.functions, call.name) ??
    refuse(`the ${isOperator ? 'operator' : 'function'} ${name}`);
  if (call.distinct || call.filter || call.separator || call.order?.length)
    refuse(`DISTINCT, FILTER or ORDER BY in ${name}`);
  const argument = (index: number) =>
    call.args[index] ?? refuse(`${name} with ${call.args.length} arguments`);
  const read = new Map<number, Typed | undefined>();
  const args: FunctionCall = {
    name,
    count: call.args.length,
    dialect: scope.dialect,
    now: typed('timestamp', `TIMESTAMP '${new Date(scope.now).toISOString().slice(0, -1)}'`),
    value(index) {
      const translated = read.get(index) ?? translateExpression(argument(index), scope);
      read.set(index, translated);
      return translated;
    },
    word(index) {
      const node = argument(index);
      if (!read.has(index)) read.set(index, undefined);
      return (
        bareWord(node) ??
        args.value(index).constant ??
        refuse(`${name} with a unit that is not a constant`)
      ).toLowerCase();
    },
  };
  const result = rule(args);
  // An argument that no rule read might have changed the answer.
  return read.size === call.args.length ? result : refuse(`${name} with ${call.args.length} arguments`);
}

/** `DAY`, or BigQuery's `WEEK(MONDAY)`. */
function bareWord(node: QueryNode): string | undefined {
  if (node.kind === 'call' && node.name === 'week') return `week(${node.args.map(bareWord).join()})`;
  return node.kind === 'column' && !node.table ? node.name.text : undefined;
}
