import { isKeyword } from '../../sql/tokens.ts';
import { readCall, type OperandReaders } from './calls.ts';
import { readType, type QueryCursor } from './cursor.ts';
import type { Case, QueryNode } from './tree.ts';

const unitWord = /^((year|quarter|month|week|day|hour|minute|(milli|micro)?second)s?|[a-z]+_[a-z]+)$/i;

export function readOperand(cursor: QueryCursor, read: OperandReaders): QueryNode {
  const [token, after] = [cursor.peek() ?? cursor.unexpected('a value'), cursor.peek(1)];
  if (token.kind === 'string') return { kind: 'string', text: cursor.string() };
  if (token.kind === 'number') {
    cursor.next();
    if (after?.kind === 'word' && cursor.touching()) cursor.refuse(`the literal ${token.text}${after.text}`);
    return { kind: 'number', text: token.text };
  }
  if (cursor.take(':')) {
    if (after?.kind !== 'word' || !cursor.touching()) cursor.unexpected("a placeholder's name");
    return { kind: 'parameter', text: cursor.next().text };
  }
  if (/^[?$@]$/.test(token.text))
    cursor.refuse(`a placeholder or variable with ${token.text}`, 'write :name');
  if (cursor.seesQuery()) return { kind: 'subquery', query: cursor.subquery() };
  if (cursor.take('(')) {
    const inner = read.expression();
    if (cursor.sees(',')) cursor.refuse('a row of values');
    cursor.expect(')');
    return inner;
  }
  if (token.kind === 'symbol') cursor.unexpected('a value');

  const word = cursor.takeOne('NULL', 'TRUE', 'FALSE');
  if (word) return { kind: 'keyword', word };
  if (cursor.take('CASE')) return readCase(cursor, read);
  if (cursor.take('EXISTS')) return { kind: 'exists', query: cursor.subquery() };
  if (isKeyword(token, 'ARRAY', 'STRUCT') && /^[[(<]$/.test(after?.text ?? '')) cursor.unexpected();
  if (isKeyword(token, 'INTERVAL') && startsAmount(cursor)) return readInterval(cursor, read);
  if (token.kind === 'word' && after?.kind === 'string') return readPrefixed(cursor);
  if (token.kind === 'word' && after?.text === '(') return readCall(cursor, read);

  const name = cursor.name();
  if (!cursor.take('.')) return { kind: 'column', table: undefined, name };
  const column = cursor.name(true);
  if (cursor.sees('(')) cursor.refuse(`the function ${name.text}.${column.text}()`);
  if (cursor.sees('.')) cursor.refuse('a name with more than two parts');
  return { kind: 'column', table: name, name: column };
}

/** Reads a string with a word before it, such as `DATE '2024-01-31'`. */
function readPrefixed(cursor: QueryCursor): QueryNode {
  if (cursor.has('raw strings') && cursor.take('R')) return { kind: 'string', text: cursor.string(true) };
  if (!isKeyword(cursor.peek(), 'DATE', 'TIMESTAMP', 'TIMESTAMPTZ', 'DATETIME', 'NUMERIC'))
    cursor.refuse(`a string after ${cursor.peek()?.text.toUpperCase()}`);
  const type = readType(cursor);
  return { kind: 'cast', type, operand: { kind: 'string', text: cursor.string() } };
}

/** Whether an amount follows the word INTERVAL, which can also be a column's name. */
function startsAmount(cursor: QueryCursor): boolean {
  const after = cursor.peek(1);
  if (after?.kind === 'string' || after?.kind === 'number' || after?.text === ':') return true;
  return cursor.has('INTERVAL expression');
}

function readInterval(cursor: QueryCursor, read: OperandReaders): QueryNode {
  cursor.next();
  cursor.take('+');
  const amount = cursor.has('INTERVAL expression') ? read.value() : readOperand(cursor, read);
  const unit = unitWord.test(cursor.peek()?.text ?? '') ? cursor.next().text : undefined;
  return { kind: 'interval', amount, unit };
}

function readCase(cursor: QueryCursor, read: OperandReaders): Case {
  const subject = cursor.sees('WHEN') ? undefined : read.expression();
  const branches: Case['branches'][number][] = [];
  do {
    cursor.expect('WHEN');
    const test = read.expression();
    cursor.expect('THEN');
    branches.push({
      condition: subject ? { kind: 'comparison', operator: '=', left: subject, right: test } : test,
      result: read.expression(),
    });
  } while (cursor.sees('WHEN'));
  const otherwise = cursor.take('ELSE') ? read.expression() : undefined;
  cursor.expect('END');
  return { kind: 'case', branches, otherwise };
}
