import { SluiceError } from '../base/errors.ts';
import type { Syntax } from '../sql/syntax.ts';
import { significantTokens, isKeyword, type Token } from '../sql/tokens.ts';
import { bracketGroups } from '../sql/brackets.ts';

export interface Statement {
  /** The text from its first token to its last, so that it can be wrapped in parentheses. */
  readonly text: string;
  /** Its first token, in upper case. */
  readonly verb: string;
}

export function splitStatements(script: string, syntax: Syntax): Statement[] {
  const groups: Token[][] = [[]];
  for (const token of significantTokens(script, syntax)) {
    if (token.text === ';') groups.push([]);
    else groups.at(-1)?.push(token);
  }
  return groups.flatMap((tokens) => {
    const [first, last] = [tokens[0], tokens.at(-1)];
    if (!first || !last) return [];
    return {
      text: script.slice(first.offset, last.offset + last.text.length),
      verb: first.text.toUpperCase(),
    };
  });
}

const writingVerbs = new Set(
  `ABORT ALTER ANALYZE ATTACH BACKUP BEGIN CALL CHECKPOINT COMMENT COMMIT COPY CREATE DEALLOCATE DELETE DETACH DROP
  END EXCHANGE EXECUTE EXPORT FORCE GRANT IMPORT INSERT INSTALL KILL LOAD MERGE MOVE OPTIMIZE PRAGMA PREPARE RENAME
  REPLACE RESET RESTORE REVOKE ROLLBACK SET START SYSTEM TRUNCATE UNDROP UPDATE USE VACUUM`.split(/\s+/),
);

/**
 * The one statement in `sql`, unless it plainly writes. A misspelt verb is left for the database
 * to report, and a write in disguise for the driver's own check.
 */
export function readingStatement(sql: string, syntax: Syntax): string {
  const [statement, ...more] = splitStatements(sql, syntax);
  if (!statement) throw new SluiceError('query', 'the query is empty');
  if (more.length > 0)
    throw new SluiceError('query', `a query must be one statement, but this has ${more.length + 1}`);
  if (writingVerbs.has(statement.verb)) throw onlyReadsError(statement.verb);
  return statement.text;
}

export function onlyReadsError(what: string): SluiceError {
  return new SluiceError('query', `a query may only read, so ${what} is not allowed`);
}

export function replaceTokens(sql: string, replacements: ReadonlyMap<Token, string>): string {
  let text = '';
  let copied = 0;
  for (const [token, replacement] of [...replacements].sort(([a], [b]) => a.offset - b.offset)) {
    text += sql.slice(copied, token.offset) + replacement;
    copied = token.offset + token.text.length;
  }
  return text + sql.slice(copied);
}

/** The content of an ordinary '…' string. */
export function stringOf(token: Token | undefined): string | undefined {
  if (token?.kind !== 'string' || token.unclosed || !token.text.startsWith("'")) return undefined;
  return token.text.slice(1, -1).replaceAll("''", "'");
}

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
