import { MetricsCursor } from './cursor.ts';
import { parseExpression } from './parse-expression.ts';
import { takeString } from './parse-literal.ts';
import type { MetricsNode, NameNode, MetricsSelect, MetricsItem } from './tree.ts';

const joinWords = [',', 'JOIN', 'INNER', 'LEFT', 'RIGHT', 'FULL', 'CROSS', 'NATURAL', 'STRAIGHT_JOIN'];
const setOperators = ['UNION', 'INTERSECT', 'EXCEPT'];
const clauseWords = ['WHERE', 'GROUP', 'HAVING', 'ORDER', 'LIMIT', 'OFFSET'];

export function parseStatement(sql: string): MetricsSelect {
  const cursor = new MetricsCursor(sql);
  const select: MetricsSelect = {
    ...parseSelect(cursor),
    orderBy: parseOrderBy(cursor),
    ...parsePaging(cursor),
  };
  if (cursor.sees(...setOperators)) throw cursor.error('UNION, INTERSECT and EXCEPT are not supported');
  if (cursor.sees(...clauseWords)) {
    throw cursor.error(
      'clauses come once each, in the order WHERE, GROUP BY, HAVING, ORDER BY, LIMIT, OFFSET',
    );
  }
  if (cursor.take(';') && cursor.peek()) throw cursor.error('only one statement is allowed');
  if (cursor.peek()) throw cursor.expected('the end of the query');
  return select;
}

/** Parses a condition on its own, as it would stand after WHERE. */
export function parseFilter(sql: string): MetricsNode {
  const cursor = new MetricsCursor(sql);
  const filter = expression(cursor);
  if (cursor.peek()) throw cursor.expected('the end of the filter');
  return filter;
}

function expression(cursor: MetricsCursor): MetricsNode {
  return parseExpression(cursor, parseSubquery);
}

function parseSubquery(cursor: MetricsCursor): MetricsSelect {
  const select = parseSelect(cursor);
  if (cursor.sees('ORDER', 'LIMIT', 'OFFSET'))
    throw cursor.error('a subquery cannot have ORDER BY, LIMIT or OFFSET');
  return select;
}

/** Parses a SELECT up to and including its HAVING clause. */
function parseSelect(cursor: MetricsCursor): MetricsSelect {
  const { at } = cursor;
  if (cursor.sees('WITH')) throw cursor.error('WITH is not supported');
  cursor.expect('SELECT');
  cursor.take('DISTINCT'); // rows are grouped by every selected dimension, so they are distinct already
  const items = cursor.list(parseItem);
  cursor.expect('FROM');
  const view = parseView(cursor);
  const where = cursor.take('WHERE') ? expression(cursor) : undefined;
  const groupBy = parseGroupBy(cursor);
  const having = cursor.take('HAVING') ? expression(cursor) : undefined;
  return { at, items, view, where, groupBy, having, orderBy: [], limit: undefined, offset: undefined };
}

function parseItem(cursor: MetricsCursor): MetricsItem {
  const selected = expression(cursor);
  if (!cursor.take('AS')) return { expression: selected, alias: cursor.takeName() };
  const { at } = cursor;
  const name = cursor.takeName()?.name ?? takeString(cursor);
  if (name === undefined) throw cursor.expected('a name');
  return { expression: selected, alias: { kind: 'name', name, at } };
}

function parseView(cursor: MetricsCursor): NameNode {
  if (cursor.sees('(')) throw cursor.error('FROM takes one metrics view, not a subquery');
  const view = cursor.takeName();
  if (!view) throw cursor.expected('the name of a metrics view');
  if (cursor.sees('.')) throw cursor.error('a metrics view is named alone, without a schema', view.at);

  const { at } = cursor;
  const aliased =
    cursor.take('AS') || (!cursor.sees(...joinWords, ...setOperators, 'OFFSET') && cursor.takeName());
  if (cursor.sees(...joinWords))
    throw cursor.error('joins are not supported; a query reads one metrics view');
  if (aliased) throw cursor.error('a table alias is not supported', at);
  return view;
}

function parseGroupBy(cursor: MetricsCursor): MetricsSelect['groupBy'] {
  const { at } = cursor;
  if (!cursor.take('GROUP')) return undefined;
  cursor.expect('BY');
  return { at, items: cursor.take('ALL') ? 'all' : cursor.list(expression) };
}

function parseOrderBy(cursor: MetricsCursor): MetricsSelect['orderBy'] {
  if (!cursor.take('ORDER')) return [];
  cursor.expect('BY');
  return cursor.list(() => {
    const key = expression(cursor);
    const desc = !cursor.take('ASC') && cursor.take('DESC');
    if (cursor.take('NULLS') && !cursor.take('LAST')) throw cursor.error('NULLs always sort last');
    return { key, desc };
  });
}

function parsePaging(cursor: MetricsCursor): Pick<MetricsSelect, 'limit' | 'offset'> {
  const first = cursor.take('LIMIT') ? parseRowCount(cursor) : undefined;
  if (first !== undefined && cursor.take(',')) return { offset: first, limit: parseRowCount(cursor) };
  return { limit: first, offset: cursor.take('OFFSET') ? parseRowCount(cursor) : undefined };
}

function parseRowCount(cursor: MetricsCursor): number {
  const text = cursor.peek()?.text ?? '';
  if (!/^\d+$/.test(text)) throw cursor.expected('a whole number of rows');
  if (!Number.isSafeInteger(Number(text))) throw cursor.error('this number is too large');
  cursor.advance();
  return Number(text);
}
