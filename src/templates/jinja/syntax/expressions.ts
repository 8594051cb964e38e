import { didYouMean } from '../../../base/text/nearest.ts';
import { filters } from '../library/filters.ts';
import { tests } from '../library/predicates.ts';
import type { JinjaCursor } from './cursor.ts';
import { unquote } from './lexer.ts';
import type { FilterCall, ArgumentNodes, JinjaNode } from './tree.ts';

const none: JinjaNode = { type: 'literal', value: null };
const noArguments: ArgumentNodes = { positional: [], named: [] };
const constants = new Map(
  Object.entries({ true: true, True: true, false: false, False: false, none: null, None: null }),
);
const arithmetic = [['+', '-'], ['~'], ['*', '/', '//', '%'], ['**']];

/** An expression, or several between commas, which make a tuple. */
export function parseTuple(cursor: JinjaCursor, item = parseExpression): JinjaNode {
  const first = item(cursor);
  if (!cursor.sees(',')) return first;
  const items = [first];
  while (cursor.take(',') && cursor.peek().kind !== 'close' && !cursor.sees(')')) items.push(item(cursor));
  return { type: 'tuple', items };
}

export function parseExpression(cursor: JinjaCursor): JinjaNode {
  return cursor.nested(() => {
    const value = parseOr(cursor);
    if (!cursor.take('if')) return value;
    const condition = parseOr(cursor);
    const otherwise = cursor.take('else') ? parseExpression(cursor) : undefined;
    return { type: 'choice', condition, value, otherwise };
  });
}

export function parseOr(cursor: JinjaCursor): JinjaNode {
  return chain(cursor, ['or'], () => chain(cursor, ['and'], () => parseNot(cursor)));
}

function chain(cursor: JinjaCursor, operators: readonly string[], operand: () => JinjaNode): JinjaNode {
  let left = operand();
  for (let operator; (operator = cursor.take(...operators));) left = binary(operator, left, operand());
  return left;
}

function binary(operator: string, left: JinjaNode, right: JinjaNode): JinjaNode {
  return { type: 'binary', operator, left, right };
}

/** `a < b < c` is `a < b and b < c`. */
function parseNot(cursor: JinjaCursor): JinjaNode {
  if (cursor.take('not')) return { type: 'not', subject: cursor.nested(() => parseNot(cursor)) };
  let left = parseArithmetic(cursor);
  let all: JinjaNode | undefined;
  for (let operator; (operator = cursor.take('==', '!=', '<', '<=', '>', '>=', 'in', 'not'));) {
    if (operator === 'not') cursor.expect('in');
    const right = parseArithmetic(cursor);
    const link = binary(operator === 'not' ? 'not in' : operator, left, right);
    [all, left] = [all ? binary('and', all, link) : link, right];
  }
  return all ?? left;
}

function parseArithmetic(cursor: JinjaCursor, level = 0): JinjaNode {
  const operators = arithmetic[level];
  if (operators) return chain(cursor, operators, () => parseArithmetic(cursor, level + 1));
  let subject = parseSigned(cursor);
  while (cursor.sees('|', 'is')) {
    subject = cursor.take('|')
      ? { type: 'filter', subject, ...parseFilter(cursor) }
      : parseTest(cursor, subject);
  }
  return subject;
}

function parseSigned(cursor: JinjaCursor): JinjaNode {
  const sign = cursor.take('-', '+');
  if (!sign) return parsePostfix(cursor);
  const operand = cursor.nested(() => parseSigned(cursor));
  return binary(sign, { type: 'literal', value: 0n }, operand);
}

export function parseFilter(cursor: JinjaCursor): FilterCall {
  const name = knownName(cursor, 'filter', filters);
  return { name, ...(cursor.take('(') ? parseArguments(cursor) : noArguments) };
}

function parseTest(cursor: JinjaCursor, subject: JinjaNode): JinjaNode {
  cursor.expect('is');
  const negated = cursor.take('not');
  const name = knownName(cursor, 'test', tests);
  const isOperand = ['name', 'string', 'number'].includes(cursor.peek().kind) || cursor.sees('[', '{');
  const given = cursor.take('(')
    ? parseArguments(cursor)
    : isOperand && !cursor.sees('and', 'or', 'if', 'else')
      ? { ...noArguments, positional: [parsePostfix(cursor)] }
      : noArguments;
  const test: JinjaNode = { type: 'test', subject, name, ...given };
  return negated ? { type: 'not', subject: test } : test;
}

function knownName(cursor: JinjaCursor, noun: string, known: ReadonlyMap<string, unknown>): string {
  const token = cursor.peek();
  const name = cursor.name();
  return known.has(name)
    ? name
    : cursor.fail(`unknown ${noun} "${name}"${didYouMean(name, known.keys())}`, token);
}

export function parsePostfix(cursor: JinjaCursor): JinjaNode {
  const start = cursor.peek();
  let subject = parsePrimary(cursor);
  for (let opener; (opener = cursor.take('.', '[', '('));) {
    if (opener === '[') subject = parseSubscript(cursor, subject);
    else if (opener === '.') {
      const value = /^\d+$/.test(cursor.peek().text) ? BigInt(cursor.next().text) : cursor.name();
      subject = { type: 'member', subject, key: { type: 'literal', value } };
    } else {
      const given = parseArguments(cursor);
      const [first] = given.positional;
      if (subject.type === 'name' && first?.type === 'literal' && typeof first.value === 'string')
        cursor.calls.push({ name: subject.name, argument: first.value, place: cursor.place(start) });
      subject = { type: 'call', subject, ...given };
    }
  }
  return subject;
}

function parseSubscript(cursor: JinjaCursor, subject: JinjaNode): JinjaNode {
  const bound = () => (cursor.sees(':', ']') ? none : parseExpression(cursor));
  const key = bound();
  const bounds = [key];
  while (bounds.length < 3 && cursor.take(':')) bounds.push(bound());
  cursor.expect(']');
  return bounds.length === 1 ? { type: 'member', subject, key } : { type: 'slice', subject, bounds };
}

function parseArguments(cursor: JinjaCursor): ArgumentNodes {
  const positional: JinjaNode[] = [];
  const named: [string, JinjaNode][] = [];
  cursor.listUntil(')', () =>
    cursor.peek(1).text === '=' ? named.push(parseBinding(cursor)) : positional.push(parseExpression(cursor)),
  );
  return { positional, named };
}

export function parseBinding(cursor: JinjaCursor): [string, JinjaNode] {
  const name = cursor.name();
  cursor.expect('=');
  return [name, parseExpression(cursor)];
}

function parsePrimary(cursor: JinjaCursor): JinjaNode {
  const { kind } = cursor.peek();
  if (kind === 'name') {
    const name = cursor.name();
    const value = constants.get(name);
    return value === undefined ? { type: 'name', name } : { type: 'literal', value };
  }
  if (kind === 'number') {
    const digits = cursor.next().text.replaceAll('_', '');
    return { type: 'literal', value: /^\d+$/.test(digits) ? BigInt(digits) : Number(digits) };
  }
  if (kind === 'string') {
    let value = '';
    while (cursor.peek().kind === 'string') value += unquote(cursor.next().text);
    return { type: 'literal', value };
  }
  if (cursor.take('[')) return { type: 'list', items: cursor.listUntil(']', () => parseExpression(cursor)) };
  if (cursor.take('{')) return { type: 'dict', entries: cursor.listUntil('}', () => parseEntry(cursor)) };
  if (!cursor.take('(')) cursor.expected('a value');
  const inner: JinjaNode = cursor.sees(')') ? { type: 'tuple', items: [] } : parseTuple(cursor);
  cursor.expect(')');
  return inner;
}

function parseEntry(cursor: JinjaCursor): [JinjaNode, JinjaNode] {
  const key = parseExpression(cursor);
  cursor.expect(':');
  return [key, parseExpression(cursor)];
}
