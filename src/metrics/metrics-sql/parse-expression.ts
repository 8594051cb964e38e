import type { MetricsCursor } from './cursor.ts';
import { takeLiteral } from './parse-literal.ts';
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

export function parseExpression(cursor: MetricsCursor, parseSubquery: SubqueryParser): MetricsNode {
  return disjunction();

  function disjunction(): MetricsNode {
    return chain('or', () => chain('and', predicate));
  }

  function chain(kind: 'and' | 'or', operand: () => MetricsNode): MetricsNode {
    const first = operand();
    const operands = [first];
    while (cursor.take(kind.toUpperCase())) operands.push(operand());
    return operands.length === 1 ? first : { kind, operands, at: first.at };
  }

  function predicate(): MetricsNode {
    const subject = sum();
    const { at } = subject;
    const op = comparisons.get(cursor.peek()?.text ?? '');
    if (op) {
      cursor.advance();
      return { kind: 'compare', op, left: subject, right: sum(), at };
    }
    if (cursor.take('IS'))
      return { kind: 'is', subject, negated: cursor.take('NOT'), value: truthValue(), at };

    const test = { subject, negated: cursor.take('NOT'), at };
    if (cursor.take('LIKE', 'ILIKE')) return { kind: 'like', ...test, pattern: sum() };
    if (cursor.take('BETWEEN')) {
      const low = sum();
      cursor.expect('AND');
      return { kind: 'between', ...test, low, high: sum() };
    }
    if (cursor.take('IN')) {
      return cursor.parenthesized((): MetricsNode => {
        if (cursor.sees(')')) throw cursor.error('IN needs at least one value');
        if (cursor.sees('SELECT', 'WITH'))
          return { kind: 'in_select', ...test, select: parseSubquery(cursor) };
        return { kind: 'in_list', ...test, list: cursor.list(sum) };
      });
    }
    if (test.negated) throw cursor.expected('IN, LIKE, ILIKE or BETWEEN');
    return subject;
  }

  function truthValue(): null | boolean {
    const word = cursor.takeOne('NULL', 'TRUE', 'FALSE');
    if (!word) throw cursor.expected('NULL, TRUE or FALSE');
    return word === 'NULL' ? null : word === 'TRUE';
  }

  function sum(): MetricsNode {
    const first = primary();
    const steps: SumTerm[] = [];
    for (let sign = cursor.takeOne('+', '-'); sign; sign = cursor.takeOne('+', '-'))
      steps.push({ sign: sign === '+' ? 1 : -1, amount: primary() });
    if (cursor.sees('*', '/', '%'))
      throw cursor.error('arithmetic is not supported; define a measure for it');
    if (cursor.sees('::')) throw cursor.error('"::" is not supported; use CAST(… AS TIMESTAMP)');
    return steps.length === 0 ? first : { kind: 'sum', first, steps, at: first.at };
  }

  function primary(): MetricsNode {
    if (cursor.sees('(')) return cursor.parenthesized(disjunction);
    const literal = takeLiteral(cursor);
    if (literal) return literal;

    const name = cursor.takeName();
    if (!name) {
      const refusal = refusals.get(cursor.peek()?.text.toUpperCase() ?? '');
      throw refusal ? cursor.error(refusal) : cursor.expected('a field or a value');
    }
    if (cursor.sees('.')) throw cursor.error('a field is named alone, without its metrics view', name.at);
    return cursor.sees('(') ? cursor.parenthesized(() => call(name.name.toLowerCase(), name.at)) : name;
  }

  function call(name: string, at: number): MetricsNode {
    if (cursor.sees('*', 'DISTINCT')) {
      throw cursor.error(`${name}(…) is not supported; name a measure of the metrics view`, at);
    }
    if (name !== 'cast') return { kind: 'call', name, args: cursor.sees(')') ? [] : cursor.list(sum), at };
    const operand = sum();
    cursor.expect('AS');
    if (!cursor.take('DATETIME', 'TIMESTAMP')) throw cursor.expected('DATETIME or TIMESTAMP');
    return { kind: 'cast', operand, at };
  }
}
