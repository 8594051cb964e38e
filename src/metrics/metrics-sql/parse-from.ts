import type { MetricsCursor } from './cursor.ts';
import type { NameNode } from './tree.ts';

const joinWords = [',', 'JOIN', 'INNER', 'LEFT', 'RIGHT', 'FULL', 'CROSS', 'NATURAL', 'STRAIGHT_JOIN'];

const indexHints = ['USE', 'IGNORE', 'FORCE'].flatMap((verb) => [`${verb} INDEX`, `${verb} KEY`]);

/** Reads what follows FROM. As in Rill, only the view's name counts: a schema, an alias and hints are ignored. */
export function parseView(cursor: MetricsCursor): NameNode {
  if (cursor.sees('( SELECT', '( WITH')) throw cursor.error('FROM takes one metrics view, not a subquery');
  const view = cursor.sees('(') ? cursor.parenthesized(() => parseView(cursor)) : parseTable(cursor);
  if (cursor.sees(...joinWords))
    throw cursor.error('joins are not supported; a query reads one metrics view');
  return view;
}

function parseTable(cursor: MetricsCursor): NameNode {
  const first = parseName(cursor, 'the name of a metrics view');
  const view = cursor.take('.') ? parseName(cursor, 'the name of a metrics view') : first;
  if (cursor.take('PARTITION')) skipNames(cursor);

  const startsPaging = cursor.sees('OFFSET') && cursor.peek(1)?.kind === 'number';
  if (cursor.take('AS')) parseName(cursor, 'an alias');
  else if (!cursor.seesReserved() && !startsPaging) cursor.takeName();

  while (cursor.take(...indexHints)) {
    cursor.take('FOR JOIN', 'FOR ORDER BY', 'FOR GROUP BY');
    skipNames(cursor);
  }
  return view;
}

function skipNames(cursor: MetricsCursor): void {
  cursor.enclosed(
    () => cursor.sees(')') || cursor.list(() => cursor.take('PRIMARY') || parseName(cursor, 'a name')),
  );
}

function parseName(cursor: MetricsCursor, expected: string): NameNode {
  const name = cursor.takeName();
  if (!name) throw cursor.expected(expected);
  return name;
}
