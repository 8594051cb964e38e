import type { MetricsCursor } from './cursor.ts';
import { parseWholeNumber, takeLiteral, takeString } from './parse-literal.ts';
import type { ComparisonName, MetricsNode, MetricsSelect, SumTerm } from './tree.ts';

/** A statement holds expressions and an expression holds statements, so one parser is handed the other. */
export type SubqueryParser = (cursor: MetricsCursor) => MetricsSelect;

const comparisons: ReadonlyMap<string, ComparisonName> = new Map([
  ['=', 'eq'],
  ['!=', 'neq'],
  ['<>', 'neq'],
  ['<', 'lt'],
  ['<=', 'lte'],
  ['>', 'gt'],
  ['>=', 'gte'],
]);

const refusals: ReadonlyMap<string, string> = new Map([
  ['*', '"*" is not supported; name the dimensions and measures'],
  ['NOT', 'NOT cannot stand before a condition; use !=, NOT IN, NOT LIKE, NOT BETWEEN or IS NOT'],
  ['CASE', 'CASE is not supported; define a dimension or measure for it in the metrics view'],
  ['EXISTS', 'EXISTS is not supported; use IN with a subquery'],
  ['SELECT', 'a subquery may only follow IN'],
]);

/** Rill's grammar has rules of its own for these functions, which need the parenthesis right after the name. */
const tightCalls = ['cast', 'now', 'date_add', 'date_sub'];

/** The operators bind as MySQL's do, in the order of the functions below, from the loosest to the tightest. */
export function parseExpression(cursor: MetricsCursor, parseSubquery: SubqueryParser): MetricsNode {
  return disjunction();

  function disjunction(): MetricsNode {
    return chain('or', ['OR', '||'], () => chain('and', ['AND', '&&'], truthTest));
  }

  function chain(kind: 'and' | 'or', signs: readonly string[], operand: () => MetricsNode): MetricsNode {
    const first = operand();
    const operands = [first];
    while (cursor.take(...signs)) operands.push(operand());
    return operands.length === 1 ? first : { kind, operands, at: first.at };
  }

  function truthTest(): MetricsNode {
    const subject = comparison(predicate());
    if (!cursor.take('IS')) return subject;
    const negated = cursor.take('NOT');
    const word = cursor.takeOne('UNKNOWN', 'TRUE', 'FALSE');
    if (!word) throw cursor.expected('NULL, TRUE or FALSE');
    return {
      kind: 'is',
      subject,
      negated,
      value: word === 'UNKNOWN' ? null : word === 'TRUE',
      at: subject.at,
    };
  }

  /** Reads the comparisons that follow an operand. Each takes the one before it as its left side. */
  function comparison(left: MetricsNode): MetricsNode {
    const { at } = left;
    const nullTest = cursor.takeOne('IS NULL', 'IS NOT NULL');
    if (nullTest) {
      const negated = nullTest === 'IS NOT NULL';
      return further({ kind: 'is', subject: left, negated, value: null, at });
    }
    const op = comparisons.get(cursor.peek()?.text ?? '');
    if (!op) return left;
    cursor.advance();
    return further({ kind: 'compare', op, left, right: predicate(), at });
  }

  function further(left: MetricsNode): MetricsNode {
    return cursor.sees('IS', ...comparisons.keys()) ? cursor.nested(() => comparison(left)) : left;
  }

  function predicate(): MetricsNode {
    const subject = bitwise();
    const test = { subject, negated: cursor.take('NOT'), at: subject.at };
    if (cursor.take('LIKE', 'ILIKE')) {
      const pattern = literalOnly();
      const { at } = cursor;
      if (cursor.take('ESCAPE') && !['\\', ''].includes(takeString(cursor) ?? '?'))
        throw cursor.error('the only escape character is the backslash', at);
      return { kind: 'like', ...test, pattern };
    }
    if (cursor.take('BETWEEN')) {
      const low = bitwise();
      cursor.expect('AND');
      return { kind: 'between', ...test, low, high: bitwise() };
    }
    if (cursor.take('IN')) {
      return cursor.parenthesized((): MetricsNode => {
        if (cursor.sees(')')) throw cursor.error('IN needs at least one value');
        if (cursor.sees('SELECT', 'WITH'))
          return { kind: 'in_select', ...test, select: parseSubquery(cursor) };
        return { kind: 'in_list', ...test, list: cursor.list(literalOnly) };
      });
    }
    if (test.negated) throw cursor.expected('IN, LIKE, ILIKE or BETWEEN');
    return subject;
  }

  function literalOnly(): MetricsNode {
    const operand = sum();
    if (operand.kind !== 'literal' || operand.parenthesized) cursor.differs('sql-literals-only', operand.at);
    return operand;
  }

  /** Rill takes MySQL's operators on bits for OR and AND. */
  function bitwise(): MetricsNode {
    return chain('or', ['|'], () => chain('and', ['&'], sum));
  }

  function sum(): MetricsNode {
    let first = primary();
    const steps: SumTerm[] = [];
    if (first.kind === 'interval' && !first.parenthesized && cursor.take('+')) {
      steps.push({ sign: 1, amount: first });
      first = primary();
    }
    for (let sign = cursor.takeOne('+', '-'); sign; sign = cursor.takeOne('+', '-'))
      steps.push({ sign: sign === '+' ? 1 : -1, amount: primary() });
    if (cursor.sees('*', '/', '%'))
      throw cursor.error('arithmetic is not supported; define a measure for it');
    if (cursor.sees('::')) throw cursor.error('"::" is not supported; use CAST(… AS DATETIME)');
    return steps.length === 0 ? first : { kind: 'sum', first, steps, at: first.at };
  }

  function primary(): MetricsNode {
    if (cursor.sees('(')) return { ...cursor.parenthesized(disjunction), parenthesized: true };
    const literal = takeLiteral(cursor);
    if (literal) return literal;

    const name = cursor.takeName();
    if (!name) {
      const refusal = refusals.get(cursor.peek()?.text.toUpperCase() ?? '');
      throw refusal ? cursor.error(refusal) : cursor.expected('a field or a value');
    }
    if (cursor.sees('.')) throw cursor.error('a field is named alone, without its metrics view', name.at);
    if (!cursor.sees('(')) return name;
    const called = name.name.toLowerCase();
    if (tightCalls.includes(called) && cursor.at > cursor.endOfRead) cursor.differs('sql-spacing', name.at);
    return cursor.parenthesized(() => call(called, name.at));
  }

  function call(name: string, at: number): MetricsNode {
    if (cursor.sees('*', 'DISTINCT')) {
      throw cursor.error(`${name}(…) is not supported; name a measure of the metrics view`, at);
    }
    if (name !== 'cast' && name !== 'convert')
      return { kind: 'call', name, args: cursor.sees(')') ? [] : cursor.list(sum), at };
    const operand = sum();
    cursor.expect(name === 'cast' ? 'AS' : ',');
    parseTimeType(cursor);
    return { kind: 'cast', operand, at };
  }
}

/** Reads the type of a cast. Its precision, as in `DATETIME(3)`, changes nothing. */
function parseTimeType(cursor: MetricsCursor): void {
  const { at } = cursor;
  if (cursor.take('TIMESTAMP')) return cursor.differs('sql-time-literal', at);
  if (!cursor.take('DATETIME')) throw cursor.expected('DATETIME or TIMESTAMP');
  if (cursor.sees('(')) cursor.enclosed(() => parseWholeNumber(cursor, 'a precision'));
}
