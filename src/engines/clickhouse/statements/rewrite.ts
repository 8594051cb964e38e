import { isAbsolute, join } from 'node:path';
import { closingBracket } from '../../../sql/brackets.ts';
import { clickhouseSyntax, quoteName, quoteString } from '../../../sql/syntax.ts';
import { isKeyword, nameOf, significantTokens, type Token } from '../../../sql/tokens.ts';
import { outsideError } from '../../../connectors/sandbox.ts';
import { replaceTokens, stringOf } from '../../../connectors/statements.ts';
import { freezeClockCalls } from './clock.ts';
import { outsideDependency } from './isolation.ts';
import { refuseWritesOutside, writtenPaths } from './writes.ts';

/** What an author's statement must be adapted to before it is sent. */
export interface StatementBinding {
  readonly name: string;
  readonly isolated: boolean;
  /** The database that the statements run in, and the names by which the project's SQL calls it. */
  readonly database: string | undefined;
  readonly aliases: readonly string[];
  /** Set when the engine reads this machine's files. */
  readonly folder: string | undefined;
  /** Set in a test, which may write to no file outside this folder. */
  readonly writableFolder: string | undefined;
  /** The user as whom a dictionary reads its table, on a ClickHouse where the project's users do not exist. */
  readonly login: { readonly username: string; readonly password: string } | undefined;
}

/** Adapts a statement's clock, database and paths. Throws if an isolated one would leave the machine. */
export function bindStatement(sql: string, binding: StatementBinding, frozen: boolean): string {
  const tokens = significantTokens(sql, clickhouseSyntax);
  const need = binding.isolated ? outsideDependency(tokens) : undefined;
  if (need !== undefined) throw outsideError(binding.name, need);
  if (binding.writableFolder !== undefined) refuseWritesOutside(tokens, binding.writableFolder);
  return replaceTokens(
    sql,
    new Map([
      ...(frozen ? freezeClockCalls(tokens) : []),
      ...renameDatabase(tokens, binding),
      ...anchorPaths(tokens, binding),
      ...signInDictionary(tokens, binding),
    ]),
  );
}

function* renameDatabase(
  tokens: readonly Token[],
  { database, aliases }: StatementBinding,
): Generator<[Token, string]> {
  if (database === undefined) return;
  for (const [at, token] of tokens.entries()) {
    const before = tokens[at - 1];
    if (aliases.includes(nameOf(token) ?? '') && tokens[at + 1]?.text === '.' && before?.text !== '.') {
      // A connector's database may share its name with a table, whose columns `name.column` then means.
      const isTable = isKeyword(
        before,
        'FROM',
        'JOIN',
        'TABLE',
        'INTO',
        'EXISTS',
        'VIEW',
        'DICTIONARY',
        'IN',
      );
      if (isTable || nameOf(token) === 'default' || tokens[at + 3]?.text === '.') {
        yield [token, quoteName(database, clickhouseSyntax)];
      }
    }
    const [prefix = '', ...rest] = stringOf(token)?.split('.') ?? [];
    if (!aliases.includes(prefix)) continue;
    const namesDictionary = before?.text === '(' && /^(dict|joinGet)/i.test(tokens[at - 2]?.text ?? '');
    const namesDatabase =
      isKeyword(before, 'DB') || (before?.text === '=' && isKeyword(tokens[at - 2], 'DATABASE'));
    if (rest.length > 0 ? namesDictionary : namesDatabase) {
      yield [token, quoteString([database, ...rest].join('.'), clickhouseSyntax)];
    }
  }
}

function* anchorPaths(tokens: readonly Token[], { folder }: StatementBinding): Generator<[Token, string]> {
  if (folder === undefined) return;
  const read = tokens.filter((_, at) => tokens[at - 1]?.text === '(' && isKeyword(tokens[at - 2], 'FILE'));
  for (const token of [...read, ...writtenPaths(tokens)]) {
    const path = stringOf(token);
    if (token && path !== undefined && !isAbsolute(path))
      yield [token, quoteString(join(folder, path), clickhouseSyntax)];
  }
}

/** A dictionary signs in as `default` unless it names a user, and ClickHouse's image removes that user. */
function* signInDictionary(
  tokens: readonly Token[],
  { login }: StatementBinding,
): Generator<[Token, string]> {
  const open = tokens.findIndex(
    (_, at) => isKeyword(tokens[at - 1], 'CLICKHOUSE') && isKeyword(tokens[at - 3], 'SOURCE'),
  );
  const bracket = tokens[open];
  if (!login || bracket?.text !== '(') return;
  const source = tokens.slice(open, closingBracket(tokens, open));
  if (source.some((token) => isKeyword(token, 'HOST', 'NAME'))) return;
  for (const [at, token] of source.entries()) {
    if ([token, source[at - 1]].some((each) => isKeyword(each, 'USER', 'PASSWORD'))) yield [token, ''];
  }
  const [user, password] = [login.username, login.password].map((text) =>
    quoteString(text, clickhouseSyntax),
  );
  yield [bracket, `(USER ${user} PASSWORD ${password} `];
}
