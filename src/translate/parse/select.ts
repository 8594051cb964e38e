import { atOffset } from '../refusal.ts';
import { readWindow } from './calls.ts';
import type { QueryCursor } from './cursor.ts';
import { readExpression } from './expressions.ts';
import type { ParsedItem, ParsedJoin, Identifier, ParsedSelect, FromSource } from './tree.ts';

export function readSelect(cursor: QueryCursor): ParsedSelect {
  const expression = () => readExpression(cursor);
  const after = (keyword: string) => (cursor.take(keyword) ? expression() : undefined);
  const distinct = cursor.takeOne('DISTINCT', 'ALL') === 'DISTINCT';
  return {
    kind: 'select',
    distinct,
    distinctOn: distinct && cursor.take('ON') ? cursor.enclosed(() => cursor.list(expression)) : [],
    items: readItems(cursor),
    from: cursor.take('FROM') ? readFrom(cursor) : [],
    where: after('WHERE'),
    ...readGrouping(cursor),
    having: after('HAVING'),
    qualify: after('QUALIFY'),
    windows: cursor.take('WINDOW')
      ? cursor.list(() => {
          const name = cursor.name();
          cursor.expect('AS');
          return { name, window: readWindow(cursor, expression) };
        })
      : [],
  };
}

export function readNames(cursor: QueryCursor): Identifier[] {
  return cursor.sees('(') ? cursor.enclosed(() => cursor.list(() => cursor.name())) : [];
}

function readItems(cursor: QueryCursor): ParsedItem[] {
  const items: ParsedItem[] = [];
  do items.push(atOffset(cursor.offset, readItem(cursor)));
  while (cursor.take(',') && !(cursor.has('trailing comma') && cursor.sees('FROM')));
  return items;
}

function readItem(cursor: QueryCursor): ParsedItem {
  const { offset } = cursor;
  const table = cursor.peek(1)?.text === '.' && cursor.peek(2)?.text === '*' ? cursor.name() : undefined;
  if (cursor.take(table ? '. *' : '*')) {
    const excepts =
      (cursor.has('* EXCEPT') && cursor.peek(1)?.text === '(' && cursor.take('EXCEPT')) ||
      (cursor.has('* EXCLUDE') && cursor.take('EXCLUDE'));
    const except = !excepts ? [] : cursor.sees('(') ? readNames(cursor) : [cursor.name()];
    return { kind: 'star', table, except };
  }
  const value = readExpression(cursor);
  return { kind: 'value', value, written: cursor.since(offset), alias: cursor.alias() };
}

function readGrouping(cursor: QueryCursor): Pick<ParsedSelect, 'groupBy' | 'subtotals'> {
  if (!cursor.take('GROUP BY')) return { groupBy: [], subtotals: undefined };
  if (cursor.has('GROUP BY ALL') && cursor.take('ALL')) return { groupBy: 'ALL', subtotals: undefined };
  if (cursor.sees('GROUPING SETS')) cursor.refuse('GROUPING SETS');
  const keys = () => cursor.list(() => readExpression(cursor));
  const subtotals = cursor.peek(1)?.text === '(' ? cursor.takeOne('ROLLUP', 'CUBE') : undefined;
  const groupBy = subtotals ? cursor.enclosed(keys) : keys();
  if (cursor.sees('WITH ROLLUP')) cursor.refuse('WITH ROLLUP');
  return { groupBy, subtotals };
}

function readFrom(cursor: QueryCursor): ParsedJoin[] {
  const listed = (): ParsedJoin => ({ kind: 'CROSS', source: readSource(cursor), on: undefined, using: [] });
  const joins = [listed()];
  for (let afterComma = false; ;) {
    if (cursor.take(',')) {
      afterComma = true;
      joins.push(listed());
      continue;
    }
    const { offset } = cursor;
    const kind = cursor.takeOne('INNER', 'CROSS', 'LEFT', 'RIGHT', 'FULL');
    if (!kind && !cursor.sees('JOIN')) return joins;
    cursor.take('OUTER');
    cursor.expect('JOIN');
    const source = readSource(cursor);
    const on = cursor.take('ON') ? readExpression(cursor) : undefined;
    const using = !on && cursor.take('USING') ? readNames(cursor) : [];
    // In most dialects a comma binds more loosely than JOIN, which shows only in these.
    if (afterComma && (kind === 'RIGHT' || kind === 'FULL' || using.length > 0))
      cursor.refuse('RIGHT JOIN, FULL JOIN or USING after a comma', 'write CROSS JOIN');
    joins.push(atOffset(offset, { kind: kind ?? 'INNER', source, on, using }));
  }
}

function readSource(cursor: QueryCursor): FromSource {
  const { offset } = cursor;
  const labels = () => {
    const alias = cursor.alias();
    return { alias, columns: alias ? readNames(cursor) : [] };
  };
  const lateral = cursor.take('LATERAL');
  if (cursor.sees('(')) {
    if (!cursor.seesQuery() && !cursor.sees('( (')) cursor.refuse('a join in parentheses');
    return atOffset(offset, { kind: 'query', lateral, query: cursor.subquery(), ...labels() });
  }
  if (cursor.take('GENERATE_SERIES')) {
    const args = cursor.enclosed(() => cursor.list(() => readExpression(cursor)));
    return atOffset(offset, { kind: 'series', args, ...labels() });
  }
  const name = cursor.name();
  if (cursor.sees('(')) cursor.refuse(`the table function ${name.text.toUpperCase()}()`);
  if (cursor.sees('.')) cursor.refuse(`a table in the schema ${name.text}`, 'name it with source()');
  return atOffset(offset, { kind: 'table', name, ...labels() });
}
