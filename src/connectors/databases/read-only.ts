import { bracketGroups } from '../../sql/brackets.ts';
import type { Syntax } from '../../sql/syntax.ts';
import { isKeyword, significantTokens, type Token } from '../../sql/tokens.ts';
import { onlyReadsError, readingStatement } from '../statements.ts';

const queryVerbs = ['SELECT', 'VALUES', 'TABLE', 'FROM'];
const readingVerbs = [...queryVerbs, 'WITH', 'EXPLAIN', 'SHOW', 'DESCRIBE', 'DESC'];
const innerWritingVerbs = ['INSERT', 'UPDATE', 'DELETE', 'MERGE', 'CALL', 'CREATE', 'UNLOAD', 'EXECUTE'];

/**
 * The one statement in `sql`, if it only reads. Stricter than an engine's check, because a warehouse
 * has no read-only transaction to catch what gets through.
 */
export function readOnlyStatement(sql: string, syntax: Syntax): string {
  const statement = readingStatement(sql, syntax);
  const tokens = significantTokens(statement, syntax);
  checkVerb(tokens);
  for (const [at, token] of tokens.entries()) {
    const isName = ['.', ':'].includes(tokens[at - 1]?.text ?? '') || isKeyword(tokens[at - 1], 'AS');
    if (isKeyword(token, 'INTO') && !isName) throw onlyReadsError('INTO');
    if (token.text === '->>' && syntax.chainsStatements) checkVerb(tokens.slice(at + 1));
  }
  return statement;
}

function checkVerb(tokens: readonly Token[]): void {
  const first = tokens.find((token) => token.text !== '(');
  if (!isKeyword(first, ...readingVerbs)) throw onlyReadsError(first?.text.toUpperCase() ?? '(');
  if (!isKeyword(first, 'WITH', 'EXPLAIN', 'DESCRIBE', 'DESC')) return;

  const outermost = bracketGroups(tokens).map(([token]) => token);
  for (const [at, token] of outermost.entries()) {
    const before = outermost[at - 1];
    if (!token || isKeyword(before, 'WITH', 'RECURSIVE') || before?.text === ',') continue;
    if (isKeyword(token, ...queryVerbs)) return;
    if (isKeyword(token, ...innerWritingVerbs)) throw onlyReadsError(token.text.toUpperCase());
  }
}
