import type { DialectRules } from '../dialect.ts';
import {
  someNode,
  emptySelect,
  type CommonTable,
  type QueryNode,
  type Identifier,
  type ParsedQuery,
  type ParsedSelect,
  type SetOperation,
} from '../parse/tree.ts';
import { blamingNode, refuse } from '../refusal.ts';
import { keyOf } from '../values/compare.ts';
import { nullValue } from '../values/constants.ts';
import { roundToShown, unify, widen } from '../values/convert.ts';
import { isNumber, typedAs, type Typed } from '../values/typed.ts';
import { translateExpression } from './expression.ts';
import { columnsOf, rename, translateFrom } from './from.ts';
import { clause } from './ordering.ts';
import { isNamed, type QueryContext, type QueryOutput, type QueryRole, type QueryScope } from './scope.ts';
import { translateSelect } from './select.ts';

const selectAll: ParsedSelect = { ...emptySelect, items: [{ kind: 'star', table: undefined, except: [] }] };

export function translateQuery(
  query: ParsedQuery,
  outer: QueryContext,
  role: QueryRole = 'table',
): QueryOutput {
  return blamingNode(query, () => translateClauses(query, outer, role));
}

function translateClauses(query: ParsedQuery, outer: QueryContext, role: QueryRole): QueryOutput {
  const { body, order, limit, offset } = query;
  if (body.kind === 'nested' && query.with.length + order.length === 0 && !limit && !offset) {
    return translateQuery(body.query, outer, role);
  }
  let environment = outer;
  const definitions = query.with.map((table, at) => {
    // In SQLite the tables of one WITH all see each other.
    const later = query.with.slice(at + 1).find(({ name }) => reads(table.query, name, outer.dialect));
    if (later && (query.recursive || outer.dialect.dynamicallyTyped))
      refuse(`the table ${later.name.text}, which WITH defines after its use,`);
    const sql = environment.freshName();
    const relation = blamingNode(table, () => commonTable(table, sql, query.recursive, environment));
    const defined = { ...relation, sql, name: environment.dialect.spell(table.name) };
    environment = { ...environment, commonTables: [...environment.commonTables, defined] };
    return `${sql} AS (${relation.sql})`;
  });

  const placement = { role, limited: limit !== undefined };
  const { scope } = translateFrom([], environment);
  let relation: QueryOutput;
  if (body.kind === 'select') {
    relation = translateSelect(body, order, translateFrom(body.from, environment), placement);
  } else {
    const inner =
      body.kind === 'nested' ? translateQuery(body.query, environment) : combine(body, environment);
    const alias = environment.freshName();
    const columns = columnsOf(inner, alias).map((column) => ({ ...column, table: undefined }));
    relation = translateSelect(
      selectAll,
      order,
      { sql: ` FROM (${inner.sql}) AS ${alias}`, scope: { ...scope, columns } },
      placement,
    );
  }
  const prefix = definitions.length > 0 ? `WITH RECURSIVE ${definitions.join(', ')} ` : '';
  const suffix = clause('LIMIT', [rowCount(limit, scope)]) + clause('OFFSET', [rowCount(offset, scope)]);
  return {
    sql: prefix + relation.sql + suffix,
    columns: relation.columns,
    merged: relation.merged && body.kind === 'select',
  };
}

function rowCount(node: QueryNode | undefined, scope: QueryScope): string | undefined {
  if (!node) return undefined;
  const { constant = '' } = translateExpression(node, scope);
  if (scope.dialect.dynamicallyTyped && /^-\d+$/.test(constant)) return undefined;
  return /^\d+$/.test(constant) ? constant : refuse('a LIMIT or OFFSET that is not a whole number');
}

/** Selects from a relation what `convert` makes of each column. */
function project(
  relation: QueryOutput,
  environment: QueryContext,
  convert: (value: Typed, at: number) => Typed,
): string {
  const alias = environment.freshName();
  const list = columnsOf(relation, alias).map(({ value }, at) => `${convert(value, at).sql} AS c${at + 1}`);
  return `SELECT ${list.join(', ')} FROM (${relation.sql}) AS ${alias}`;
}

/** MySQL rounds the sides of a set operation to digits that depend on how each was calculated. */
function checkDigits(where: string, ...sides: [Typed, Typed]): void {
  for (const [own, other] of [sides.map(roundToShown), sides.map(roundToShown).reverse()]) {
    if (!own || !other || !isNumber(other)) continue;
    if (own.kind === 'float' ? other.kind !== 'float' : own.settled && (other.scale ?? 0) > (own.scale ?? 0))
      refuse(`a ${where} of a float or a quotient with a number of other digits`, 'cast both to one type');
  }
}

function combine({ kind, all, left, right }: SetOperation, environment: QueryContext): QueryOutput {
  const { dialect } = environment;
  const [first, second] = [translateQuery(left, environment), translateQuery(right, environment)];
  if (first.columns.length !== second.columns.length) refuse(`a ${kind} of different numbers of columns`);
  if (dialect.weaklyTyped && !dialect.dynamicallyTyped) {
    for (const [at, { value }] of first.columns.entries())
      checkDigits(kind, value, second.columns[at]?.value ?? nullValue);
  }
  const meet = (value: Typed, other: QueryOutput, at: number) =>
    unify(
      [roundToShown(value), roundToShown(typedAs(other.columns[at]?.value ?? nullValue, 'NULL'))],
      dialect,
      kind,
    );
  const side = (own: QueryOutput, other: QueryOutput) =>
    project(own, environment, (value, at) => meet(value, other, at).values[0] ?? value);
  const columns = first.columns.map(({ name, value }, at) => ({
    name,
    value: {
      ...typedAs(meet(typedAs(value, 'NULL'), second, at).type, `c${at + 1}`),
      settled: [value, second.columns[at]?.value ?? value].some((side) => roundToShown(side).settled),
      stored: value.stored,
    },
  }));
  const joined = (operator: string) => `${side(first, second)} ${operator} ${side(second, first)}`;

  const collated = dialect.collate && columns.some(({ value }) => value.kind === 'text');
  if (!collated || (kind === 'UNION' && all)) return { sql: joined(all ? `${kind} ALL` : kind), columns };
  if (kind !== 'UNION') refuse(`${kind} on text that compares without case`, 'write it with EXISTS');
  const keys = columns.map(({ value }) => keyOf(value, dialect));
  return { sql: `SELECT DISTINCT ON (${keys.join(', ')}) * FROM (${joined('UNION ALL')})`, columns };
}

function reads(query: ParsedQuery, table: Identifier, dialect: DialectRules): boolean {
  return someNode(
    query,
    (node) =>
      'kind' in node &&
      node.kind === 'table' &&
      'name' in node &&
      isNamed(dialect.spell(table), node.name as Identifier, dialect),
  );
}

function commonTable(
  { name, columns: names, query }: CommonTable,
  sql: string,
  recursive: boolean,
  environment: QueryContext,
): QueryOutput {
  const { dialect } = environment;
  const { body } = query;
  // SQLite needs no RECURSIVE for a table to read itself.
  if (!reads(query, name, dialect) || !(recursive || dialect.dynamicallyTyped)) {
    const relation = translateQuery(query, environment);
    return { ...relation, columns: rename(relation.columns, names, environment) };
  }
  const construct = `the recursive table ${name.text}`;
  if (body.kind !== 'UNION' || query.with.length + query.order.length > 0 || query.limit || query.offset) {
    refuse(construct, 'only a plain UNION of a start and a step is translated');
  }
  const start = translateQuery(body.left, environment);
  const columns = rename(start.columns, names, environment);
  const itself = { sql, name: dialect.spell(name), columns };
  const step = translateQuery(body.right, {
    ...environment,
    commonTables: [...environment.commonTables, itself],
  });
  const typeOf = ({ columns: each }: QueryOutput) =>
    each.map(({ value }) => [value.kind, value.scale, value.shown].join()).join();
  if (typeOf(start) !== typeOf(step)) refuse(construct, 'cast its start and its step to the same types');
  if (!body.all && dialect.collate && columns.some(({ value }) => value.kind === 'text'))
    refuse(construct, 'write UNION ALL');
  const [first, next] = [start, step].map((relation) =>
    project(relation, environment, (value) => widen(value)),
  );
  return { sql: `${first} UNION${body.all ? ' ALL' : ''} ${next}`, columns };
}
