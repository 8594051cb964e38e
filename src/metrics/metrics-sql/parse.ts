import { isKeyword } from '../../sql/tokens.ts';
import { MetricsCursor } from './cursor.ts';
import { parseExpression } from './parse-expression.ts';
import { parseView } from './parse-from.ts';
import { parseWholeNumber, takeString } from './parse-literal.ts';
import type { ReportDifference } from './scope.ts';
import type { MetricsNode, MetricsSelect, MetricsItem } from './tree.ts';

const setOperators = ['UNION', 'INTERSECT', 'EXCEPT'];
const clauseWords = ['WHERE', 'GROUP', 'HAVING', 'ORDER', 'LIMIT', 'OFFSET'];

/** MySQL's advice to its server, which may follow SELECT and changes no result. */
const selectOptions =
  `HIGH_PRIORITY LOW_PRIORITY DELAYED STRAIGHT_JOIN SQL_CACHE SQL_NO_CACHE SQL_SMALL_RESULT SQL_BIG_RESULT
  SQL_BUFFER_RESULT SQL_CALC_FOUND_ROWS`.split(/\s+/);

export function parseStatement(sql: string, differs: ReportDifference): MetricsSelect {
  const cursor = new MetricsCursor(sql, differs);
  skipSemicolons(cursor);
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
  if (cursor.peek() && !cursor.sees(';')) throw cursor.expected('the end of the query');
  skipSemicolons(cursor);
  if (cursor.peek()) throw cursor.error('only one statement is allowed');
  return select;
}

/** Parses a condition on its own, as it would stand after WHERE. */
export function parseFilter(sql: string, differs: ReportDifference): MetricsNode {
  const cursor = new MetricsCursor(sql, differs);
  const filter = expression(cursor);
  skipSemicolons(cursor);
  if (cursor.peek()) throw cursor.expected('the end of the filter');
  return filter;
}

function skipSemicolons(cursor: MetricsCursor): void {
  while (cursor.sees(';')) cursor.advance();
}

function expression(cursor: MetricsCursor): MetricsNode {
  return parseExpression(cursor, parseSubquery);
}

function parseSubquery(cursor: MetricsCursor): MetricsSelect {
  const select = parseSelect(cursor);
  if (cursor.sees('ORDER', 'LIMIT', 'OFFSET', 'FETCH'))
    throw cursor.error('a subquery cannot have ORDER BY, LIMIT or OFFSET');
  const { items, groupBy } = select;
  const keys = groupBy && groupBy.items !== 'all' ? groupBy.items : [];
  const refused =
    [...items.map((item) => item.expression), ...keys].find(({ kind }) => kind !== 'name') ?? keys[1];
  if (refused) cursor.differs('sql-subquery', refused.at);
  return select;
}

/** Parses a SELECT up to and including its HAVING clause. */
function parseSelect(cursor: MetricsCursor): MetricsSelect {
  const { at } = cursor;
  if (cursor.sees('WITH')) throw cursor.error('WITH is not supported');
  cursor.expect('SELECT');
  skipOptions(cursor);
  const items = cursor.list(parseItem);
  cursor.expect('FROM');
  const view = parseView(cursor);
  const where = cursor.take('WHERE') ? expression(cursor) : undefined;
  const groupBy = parseGroupBy(cursor);
  const having = cursor.take('HAVING') ? expression(cursor) : undefined;
  return { at, items, view, where, groupBy, having, orderBy: [], limit: undefined, offset: undefined };
}

/** DISTINCT changes nothing either, since rows are grouped by every selected dimension. */
function skipOptions(cursor: MetricsCursor): void {
  const namesField = () => cursor.peek(1)?.text === ',' || isKeyword(cursor.peek(1), 'FROM', 'AS');
  const skip = (...words: string[]) => !namesField() && cursor.take(...words);
  while (skip(...selectOptions));
  skip('ALL', 'DISTINCT', 'DISTINCTROW');
  while (skip(...selectOptions));
}

function parseItem(cursor: MetricsCursor): MetricsItem {
  const selected = expression(cursor);
  const args = selected.kind === 'call' ? selected.args : [];
  const enclosed = [selected, ...args].find((node) => node.parenthesized);
  if (enclosed) cursor.differs('sql-statement', enclosed.at);

  const announced = cursor.take('AS');
  const { at } = cursor;
  const name = cursor.takeName()?.name ?? takeString(cursor);
  if (name === undefined && announced) throw cursor.expected('a name');
  return { expression: selected, alias: name ? { kind: 'name', name, at } : undefined };
}

function parseGroupBy(cursor: MetricsCursor): MetricsSelect['groupBy'] {
  const { at } = cursor;
  if (!cursor.take('GROUP')) return undefined;
  cursor.expect('BY');
  if (cursor.take('ALL')) {
    cursor.differs('sql-group-by', at);
    return { at, items: 'all' };
  }
  const items = cursor.list(() => {
    const key = expression(cursor);
    if (key.kind === 'call' || key.parenthesized) cursor.differs('sql-group-by', key.at);
    cursor.take('ASC', 'DESC');
    return key;
  });
  return { at, items };
}

function parseOrderBy(cursor: MetricsCursor): MetricsSelect['orderBy'] {
  if (!cursor.take('ORDER')) return [];
  cursor.expect('BY');
  return cursor.list(() => {
    const key = expression(cursor);
    const desc = cursor.takeOne('ASC', 'DESC') === 'DESC';
    const placesNulls = cursor.take('NULLS');
    if (placesNulls && !cursor.take('LAST')) throw cursor.error('NULLs always sort last');
    if (key.kind !== 'name' || key.parenthesized || placesNulls) cursor.differs('sql-order-by', key.at);
    return { key, desc };
  });
}

function parsePaging(cursor: MetricsCursor): Pick<MetricsSelect, 'limit' | 'offset'> {
  const rowCount = () => parseWholeNumber(cursor, 'a whole number of rows');
  if (cursor.take('FETCH FIRST', 'FETCH NEXT')) {
    const limit = cursor.sees('ROW', 'ROWS') ? 1 : rowCount();
    if (!cursor.take('ROWS ONLY', 'ROW ONLY')) throw cursor.expected('"ROWS ONLY"');
    return { limit, offset: undefined };
  }
  if (cursor.sees('OFFSET')) cursor.differs('sql-limit', cursor.at);
  const first = cursor.take('LIMIT') ? rowCount() : undefined;
  if (first !== undefined && cursor.take(',')) return { offset: first, limit: rowCount() };
  return { limit: first, offset: cursor.take('OFFSET') ? rowCount() : undefined };
}
