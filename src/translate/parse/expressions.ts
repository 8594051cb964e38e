// Operators, from the loosest to the tightest.
import { atOffset } from '../refusal.ts';
import { readType, type QueryCursor } from './cursor.ts';
import type { OperandReaders } from './calls.ts';
import { readOperand } from './operands.ts';
import type { Arithmetic, Comparator, QueryNode } from './tree.ts';

const comparisons = ['=', '<>', '<=', '>=', '<', '>'] as const;

export function readExpression(cursor: QueryCursor): QueryNode {
  const chain = (kind: 'AND' | 'OR', operand: () => QueryNode): QueryNode => {
    let left = operand();
    for (let { offset } = cursor; cursor.take(kind); { offset } = cursor)
      left = atOffset(offset, { kind, left, right: operand() });
    return left;
  };
  return cursor.nested(() => chain('OR', () => chain('AND', () => readTest(cursor))));
}

const not = (operand: QueryNode): QueryNode => ({ kind: 'not', operand });

function compare(operator: Comparator, left: QueryNode, right: QueryNode): QueryNode {
  return { kind: 'comparison', operator, left, right };
}

function readTest(cursor: QueryCursor): QueryNode {
  if (cursor.sees('BINARY') && cursor.peek(1)?.kind === 'word') cursor.unexpected();
  if (cursor.take('NOT')) return cursor.nested(() => not(readTest(cursor)));
  const left = readValue(cursor);
  const { offset } = cursor;
  const test = readPredicate(cursor, left);
  if (!test) return left;
  // The dialects rank these operators in different orders.
  if (readPredicate(cursor, test)) cursor.refuse('a comparison of a comparison', 'add parentheses');
  return atOffset(offset, test);
}

function readPredicate(cursor: QueryCursor, left: QueryNode): QueryNode | undefined {
  const value = () => readValue(cursor);
  if (cursor.has('<=>') && cursor.take('<= >')) return compare('IS NOT DISTINCT FROM', left, value());
  if (cursor.takeOne('= ANY', '= SOME')) return readMembers(cursor, left);
  if (cursor.takeOne('<> ALL', '!= ALL')) return not(readMembers(cursor, left));
  const operator = cursor.take('!=') ? '<>' : cursor.take('==') ? '=' : cursor.takeOne(...comparisons);
  if (operator && cursor.peek(1)?.text === '(' && cursor.takeOne('ANY', 'SOME', 'ALL'))
    cursor.refuse(`${operator} with ANY or ALL`);
  if (operator) return compare(operator, left, value());
  if (cursor.take('IS')) return cursor.take('NOT') ? not(readIs(cursor, left)) : readIs(cursor, left);

  const match = (name: string): QueryNode => ({ kind: 'call', name, args: [left, value()] });
  const tilde = cursor.has('~') && cursor.takeOne('! ~ *', '! ~', '~ *', '~');
  if (tilde) {
    const matches = match(tilde.endsWith('*') ? '~*' : '~');
    return tilde.startsWith('!') ? not(matches) : matches;
  }
  if (cursor.take('NOT')) return not(readPredicate(cursor, left) ?? cursor.unexpected());
  if (cursor.has('RLIKE') && cursor.takeOne('RLIKE', 'REGEXP')) return match('rlike');
  if (cursor.take('IN')) return readMembers(cursor, left);
  if (cursor.take('BETWEEN')) {
    const low = compare('>=', left, value());
    cursor.expect('AND');
    return { kind: 'AND', left: low, right: compare('<=', left, value()) };
  }
  const kind = cursor.take('LIKE') ? 'like' : cursor.has('ILIKE') && cursor.take('ILIKE') && 'ilike';
  return kind
    ? { kind, left, right: value(), escape: cursor.take('ESCAPE') ? value() : undefined }
    : undefined;
}

function readIs(cursor: QueryCursor, operand: QueryNode): QueryNode {
  if (cursor.take('DISTINCT FROM')) return compare('IS DISTINCT FROM', operand, readValue(cursor));
  if (cursor.take('NULL')) return { kind: 'is_null', operand };
  if (cursor.take('TRUE')) return { kind: 'is_true', operand };
  if (cursor.take('FALSE')) return { kind: 'is_false', operand };
  if (!cursor.has('IS value')) cursor.unexpected('NULL, TRUE, FALSE or DISTINCT FROM');
  return compare('IS NOT DISTINCT FROM', operand, readValue(cursor));
}

function readMembers(cursor: QueryCursor, operand: QueryNode): QueryNode {
  if (cursor.seesQuery()) return { kind: 'in_query', operand, query: cursor.subquery() };
  if (cursor.sees(':')) return { kind: 'in_list', operand, list: [readSigned(cursor)] };
  const array = cursor.take('( ARRAY [');
  if (!array) cursor.expect('(');
  if (cursor.seesQuery()) cursor.refuse('IN with a subquery in a list');
  const list = cursor.list(() => readExpression(cursor));
  cursor.expect(array ? '] )' : ')');
  return { kind: 'in_list', operand, list };
}

function readValue(cursor: QueryCursor): QueryNode {
  const { pipes } = cursor.grammar;
  const arithmetic = (operators: Arithmetic[], operand: () => QueryNode) => (): QueryNode => {
    for (let left = operand(); ;) {
      const { offset } = cursor;
      const modulo = operators.includes('DIV') && cursor.take('MOD');
      const operator = modulo ? '%' : cursor.takeOne(...operators);
      if (!operator) return left;
      left = atOffset(offset, { kind: 'arithmetic', operator, left, right: operand() });
      calculates = true;
    }
  };
  const concatenation = (operand: () => QueryNode) => (): QueryNode => {
    for (let left = operand(); ;) {
      const { offset } = cursor;
      if (pipes === 'not_concatenation' && cursor.sees('||'))
        cursor.refuse('the operator ||', 'its meaning depends on sql_mode, so write OR or CONCAT()');
      if (!cursor.take('||')) return left;
      left = atOffset(offset, { kind: 'concat', left, right: operand() });
      if (pipes === 'unknown' && calculates) cursor.refuse('|| beside arithmetic', 'add parentheses');
    }
  };
  let calculates = false;
  const factor = () => readPower(cursor);
  const product = arithmetic(
    cursor.has('DIV') ? ['*', '/', '%', 'DIV'] : ['*', '/', '%'],
    pipes === 'tightly' ? concatenation(factor) : factor,
  );
  return concatenation(arithmetic(['+', '-'], product))();
}

function readPower(cursor: QueryCursor): QueryNode {
  let base = readSigned(cursor);
  while (cursor.has('^') && cursor.take('^'))
    base = { kind: 'call', name: '^', args: [base, readSigned(cursor)] };
  return base;
}

function readSigned(cursor: QueryCursor): QueryNode {
  const { offset } = cursor;
  if (cursor.take('-'))
    return atOffset(offset, { kind: 'negate', operand: cursor.nested(() => readSigned(cursor)) });
  const readers: OperandReaders = {
    expression: () => readExpression(cursor),
    value: () => cursor.nested(() => readValue(cursor)),
  };
  for (let operand = atOffset(offset, readOperand(cursor, readers)); ;) {
    const { offset: suffix } = cursor;
    if (cursor.has('::') && cursor.take('::'))
      operand = atOffset(suffix, { kind: 'cast', operand, type: readType(cursor) });
    else if (cursor.take('AT TIME ZONE'))
      operand = atOffset(suffix, {
        kind: 'call',
        name: 'at time zone',
        args: [operand, readOperand(cursor, readers)],
      });
    else if (cursor.take('COLLATE'))
      operand = atOffset(suffix, { kind: 'collate', operand, collation: cursor.name().text });
    else return operand;
  }
}
