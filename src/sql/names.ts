import type { Syntax } from './syntax.ts';
import { nameOf, significantTokens } from './tokens.ts';
import type { Expression } from './tree.ts';

/** Every name in an author's SQL that might be a column. It may list too many, but never misses one. */
export function namesIn(sql: string, syntax: Syntax): string[] {
  const tokens = significantTokens(sql, syntax);
  return tokens.flatMap((token, index) => (tokens[index + 1]?.text === '(' ? [] : (nameOf(token) ?? [])));
}

/** The unqualified names that an expression may read. A subquery of ours has its own scope, and is left out. */
export function namesRead(expression: Expression, syntax: Syntax): string[] {
  switch (expression.kind) {
    case 'authored':
      return namesIn(expression.text, syntax);
    case 'column':
      return expression.of === undefined ? [expression.name] : [];
    case 'junction':
      return expression.operands.flatMap((operand) => namesRead(operand, syntax));
    case 'fragment':
      return expression.nodes
        .flat()
        .flatMap((node) => (node.kind === 'table' ? [] : namesRead(node, syntax)));
    case 'literal':
    case 'select':
      return [];
  }
}
