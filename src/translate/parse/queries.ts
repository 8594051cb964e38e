import { atOffset } from '../refusal.ts';
import { readOrder } from './calls.ts';
import { QueryCursor } from './cursor.ts';
import { readExpression } from './expressions.ts';
import type { Grammar } from './grammar.ts';
import { readNames, readSelect } from './select.ts';
import { bareQuery, emptySelect, type CommonTable, type ParsedQuery, type SetOperation } from './tree.ts';

export function parseQuery(sql: string, grammar: Grammar): ParsedQuery {
  const cursor = new QueryCursor(sql, grammar, readQuery);
  const query = cursor.query();
  if (cursor.take(';') && cursor.peek()) cursor.refuse('a second statement', 'a dbview is one query');
  return cursor.peek() ? cursor.unexpected() : query;
}

function readQuery(cursor: QueryCursor): ParsedQuery {
  const { offset: start } = cursor;
  const prefix = cursor.takeOne('WITH RECURSIVE', 'WITH');
  const tables = prefix ? cursor.list(() => readCommonTable(cursor)) : [];
  const { body, limit: top } = readSetOperations(cursor);
  const expression = () => readExpression(cursor);
  const order = readOrder(cursor, expression);
  let [limit, offset]: ParsedQuery['limit'][] = [top, undefined];
  const readOffset = () => {
    if (offset || !cursor.take('OFFSET')) return;
    offset = expression();
    cursor.takeOne('ROWS', 'ROW');
  };
  readOffset();
  if (cursor.take('LIMIT') && !cursor.take('ALL')) {
    limit = expression();
    if (cursor.has('LIMIT offset, count') && cursor.take(',')) [offset, limit] = [limit, expression()];
  } else if (cursor.takeOne('FETCH FIRST', 'FETCH NEXT')) {
    limit = cursor.sees('ROW') ? { kind: 'number', text: '1' } : expression();
    cursor.takeOne('ROWS', 'ROW');
    cursor.expect('ONLY');
  }
  readOffset();
  return atOffset(start, {
    with: tables,
    recursive: prefix === 'WITH RECURSIVE',
    body,
    order,
    limit,
    offset,
  });
}

function readCommonTable(cursor: QueryCursor): CommonTable {
  const { offset } = cursor;
  const [name, columns] = [cursor.name(), readNames(cursor)];
  cursor.expect('AS');
  cursor.takeOne('MATERIALIZED', 'NOT MATERIALIZED');
  return atOffset(offset, { name, columns, query: cursor.subquery() });
}

function readSetOperations(cursor: QueryCursor): ParsedQuery {
  const chain = (kinds: SetOperation['kind'][], operand: () => ParsedQuery) => (): ParsedQuery => {
    for (let left = operand(); ;) {
      const { offset } = cursor;
      const minus = kinds.includes('EXCEPT') && cursor.has('MINUS') && cursor.take('MINUS');
      const kind = minus ? 'EXCEPT' : cursor.takeOne(...kinds);
      if (!kind) return left;
      const all = cursor.takeOne('ALL', 'DISTINCT') === 'ALL';
      left = atOffset(offset, bareQuery({ kind, all, left, right: operand() }));
    }
  };
  const term = () => readTerm(cursor);
  return cursor.grammar.setsLeftToRight
    ? chain(['UNION', 'EXCEPT', 'INTERSECT'], term)()
    : chain(['UNION', 'EXCEPT'], chain(['INTERSECT'], term))();
}

function readTerm(cursor: QueryCursor): ParsedQuery {
  const { offset } = cursor;
  if (cursor.sees('(')) return bareQuery({ kind: 'nested', query: cursor.subquery() });
  if (cursor.take('VALUES')) return atOffset(offset, unionOf(cursor.list(() => readRow(cursor))));
  cursor.expect('SELECT');
  const top = cursor.has('TOP') && cursor.peek(1)?.kind === 'number' && cursor.take('TOP');
  const limit = top ? ({ kind: 'number', text: cursor.next().text } as const) : undefined;
  return atOffset(offset, { ...bareQuery(readSelect(cursor)), limit });
}

function readRow(cursor: QueryCursor): ParsedQuery {
  const values = cursor.enclosed(() => cursor.list(() => readExpression(cursor)));
  return bareQuery({
    ...emptySelect,
    items: values.map((value, at) => ({
      kind: 'value',
      value,
      alias: undefined,
      written: '',
      inRow: at + 1,
    })),
  });
}

/** Joins rows with UNION ALL in a balanced tree, so that many rows do not nest deeply. */
function unionOf(rows: readonly ParsedQuery[]): ParsedQuery {
  const [only] = rows;
  if (only && rows.length === 1) return only;
  const half = rows.length >> 1;
  return bareQuery({
    kind: 'UNION',
    all: true,
    left: unionOf(rows.slice(0, half)),
    right: unionOf(rows.slice(half)),
  });
}
