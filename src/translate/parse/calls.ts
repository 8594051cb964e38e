import { isKeyword } from '../../sql/tokens.ts';
import { readCount, readType, type QueryCursor } from './cursor.ts';
import type { ParsedCall, QueryNode, OrderTerm, Window } from './tree.ts';

export interface OperandReaders {
  readonly expression: () => QueryNode;
  /** An expression with no comparison in it. */
  readonly value: () => QueryNode;
}

/** The calls that, with this many arguments, begin with a unit. */
const unitFirst = new Map(Object.entries({ dateadd: 3, datediff: 3, timestampadd: 3, timestampdiff: 3 }));

export function readCall(cursor: QueryCursor, read: OperandReaders): QueryNode {
  const name = cursor.name().text.toLowerCase();
  const inner = cursor.enclosed(
    () => readKeywordForm(name, cursor, read) ?? readArguments(name, cursor, read),
  );
  if (inner.kind !== 'call') return inner;
  let call = inner;
  if (cursor.take('WITHIN GROUP'))
    call = { ...call, order: cursor.enclosed(() => readOrder(cursor, read.expression)) };
  if (cursor.take('FILTER ( WHERE')) {
    call = { ...call, filter: read.expression() };
    cursor.expect(')');
  }
  if (!cursor.take('OVER')) return call;
  if (cursor.sees('(')) return { ...call, over: readWindow(cursor, read.expression) };
  return { ...call, over: { base: cursor.name(), partition: [], order: [], frame: undefined } };
}

/** Reads the arguments of a call that has keywords between them, such as `CAST(x AS int)`. */
function readKeywordForm(name: string, cursor: QueryCursor, read: OperandReaders): QueryNode | undefined {
  const call = (callee: string, ...args: (QueryNode | false)[]): ParsedCall => ({
    kind: 'call',
    name: callee,
    args: args.filter((each) => each !== false),
  });
  const after = (keyword: string) => cursor.take(keyword) && read.expression();
  switch (name) {
    case 'cast': {
      const operand = read.expression();
      cursor.expect('AS');
      return { kind: 'cast', operand, type: readType(cursor) };
    }
    case 'try_cast':
    case 'safe_cast':
    case 'convert':
      return cursor.refuse(`${name.toUpperCase()}()`, 'write CAST');
    case 'extract':
      return call(name, asUnit(read.value()), after('FROM') || after(','));
    case 'position':
      return call(name, read.value(), after('IN') || after(','));
    case 'substring':
    case 'substr':
      return call(
        name,
        read.expression(),
        cursor.sees('FOR') ? { kind: 'number', text: '1' } : after('FROM') || after(','),
        after('FOR') || after(','),
      );
    case 'trim': {
      const side = cursor.takeOne('BOTH', 'LEADING', 'TRAILING');
      const first = !cursor.sees('FROM') && read.expression();
      const text = after('FROM');
      if (!text && !side) return call(name, first, after(','));
      return call(`trim_${(side ?? 'both').toLowerCase()}`, text, first);
    }
    default:
      return undefined;
  }
}

/** Turns a unit such as `YEAR` into a string, so that it is not taken for a column or an alias. */
function asUnit(unit: QueryNode): QueryNode {
  return unit.kind === 'column' ? { kind: 'string', text: unit.name.text.toLowerCase() } : unit;
}

function readArguments(name: string, cursor: QueryCursor, read: OperandReaders): ParsedCall {
  if (cursor.sees(')') || (name === 'count' && cursor.take('*'))) return { kind: 'call', name, args: [] };
  const distinct = cursor.takeOne('DISTINCT', 'ALL') === 'DISTINCT';
  const args = cursor.list(read.expression);
  if (args[0] && args.length === unitFirst.get(name)) args[0] = asUnit(args[0]);
  const order = readOrder(cursor, read.expression);
  const separator = cursor.take('SEPARATOR') ? read.expression() : undefined;
  return { kind: 'call', name, args, distinct, order, separator };
}

export function readOrder(cursor: QueryCursor, expression: () => QueryNode): OrderTerm[] {
  if (!cursor.take('ORDER BY')) return [];
  return cursor.list(() => {
    const key = expression();
    const descending = cursor.takeOne('ASC', 'DESC') === 'DESC';
    const nulls = cursor.takeOne('NULLS FIRST', 'NULLS LAST');
    return { key, descending, nullsFirst: nulls && nulls === 'NULLS FIRST' };
  });
}

export function readWindow(cursor: QueryCursor, expression: () => QueryNode): Window {
  return cursor.enclosed(() => {
    const unnamed = cursor.sees(')') || isKeyword(cursor.peek(), 'PARTITION', 'ORDER', 'ROWS', 'RANGE');
    return {
      base: unnamed ? undefined : cursor.name(),
      partition: cursor.take('PARTITION BY') ? cursor.list(expression) : [],
      order: readOrder(cursor, expression),
      frame: readFrame(cursor),
    };
  });
}

function readFrame(cursor: QueryCursor): string | undefined {
  const unit = cursor.takeOne('ROWS', 'RANGE');
  if (!unit) return undefined;
  const bound = (): string => {
    const edge = cursor.takeOne('CURRENT ROW', 'UNBOUNDED PRECEDING', 'UNBOUNDED FOLLOWING');
    if (edge) return edge;
    if (unit === 'RANGE') cursor.refuse('a RANGE frame with a distance');
    return `${readCount(cursor)} ${cursor.takeOne('PRECEDING', 'FOLLOWING') ?? cursor.unexpected()}`;
  };
  if (!cursor.take('BETWEEN')) return `${unit} BETWEEN ${bound()} AND CURRENT ROW`;
  const start = bound();
  cursor.expect('AND');
  return `${unit} BETWEEN ${start} AND ${bound()}`;
}
