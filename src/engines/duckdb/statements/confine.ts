// Keeps what an author's statement changes inside its own session and, in a test, inside the test's folder.
import { isInFolder, outsideWriteError } from '../../../connectors/sandbox.ts';
import { splitStatements, stringOf } from '../../../connectors/statements.ts';
import { itemsInBrackets, siblingIndexes } from '../../../sql/brackets.ts';
import { duckdbSyntax } from '../../../sql/syntax.ts';
import { isKeyword, nameOf, significantTokens, type Token } from '../../../sql/tokens.ts';

/** Settings and functions that make DuckDB write a log, a profile or spilled rows to a path. */
const writesDiagnostics =
  /^(profil(e|ing)_output|log_query_path|http_logging_output|temp_directory|(en|dis)able_(logging|profiling))$/i;

/**
 * Turns a `SET`, a `RESET` or a `PRAGMA name = value` into one that ends with the session. Most of DuckDB's
 * settings are global by default, while in Rill a hook's setting reaches no other model and no query.
 * Undefined for any other statement.
 */
export function forSessionOnly(statement: string): string | undefined {
  const [verb, second, third] = significantTokens(statement, duckdbSyntax);
  const isSetting = isKeyword(verb, 'SET', 'RESET') || (isKeyword(verb, 'PRAGMA') && third?.text === '=');
  if (!isSetting || isKeyword(second, 'VARIABLE', 'SCHEMA')) return undefined;
  const name = isKeyword(second, 'GLOBAL', 'SESSION') ? third : second;
  return name && `${isKeyword(verb, 'RESET') ? 'RESET' : 'SET'} SESSION ${statement.slice(name.offset)}`;
}

/**
 * The statement as a test may run it, or undefined if a test leaves it out. A database outside the folder is
 * attached read-only, and any other write there is refused.
 */
export function withinFolder(statement: string, folder: string): string | undefined {
  const tokens = withoutPrefix(significantTokens(statement, duckdbSyntax));
  const [verb] = tokens;
  if (isKeyword(verb, 'SET', 'PRAGMA', 'CALL'))
    return tokens.slice(1, 3).some((each) => writesDiagnostics.test(nameOf(each) ?? ''))
      ? undefined
      : statement;
  if (isKeyword(verb, 'ATTACH')) {
    const path = stringOf(tokens.find(({ kind }) => kind === 'string'));
    // What names a server, such as `dbname=shop`, would pass for a relative path.
    const isServer = tokens.some(
      (token, at) =>
        isKeyword(token, 'TYPE') && /^'?(postgres|mysql|iceberg)/i.test(tokens[at + 1]?.text ?? ''),
    );
    return path !== undefined && !isServer && isInFolder(folder, path)
      ? statement
      : attachReadOnly(statement);
  }
  const at = targetIndex(tokens);
  if (at === undefined) return statement;
  const path = tokens[at + 1]?.text === '.' ? undefined : (stringOf(tokens[at]) ?? quotedName(tokens[at]));
  if (path === undefined || !isInFolder(folder, path)) throw outsideWriteError(path);
  return statement;
}

/** A connector's script as a test runs it: with no write outside the folder, and nothing that `isBarred` picks. */
export function confinedScript(script: string, folder: string, isBarred: (sql: string) => boolean): string {
  const statements = splitStatements(script, duckdbSyntax).map(({ text }) => text);
  const kept = statements.flatMap((text) => {
    try {
      return isBarred(text) ? [] : (withinFolder(text, folder) ?? []);
    } catch {
      return [];
    }
  });
  return kept.join() === statements.join() ? script : kept.join(';\n');
}

/** Makes an `ATTACH` read-only, whatever its own options say. */
export function attachReadOnly(statement: string): string {
  const tokens = significantTokens(statement, duckdbSyntax);
  const open = tokens.findIndex(({ text }) => text === '(');
  if (open < 0) return `${statement}\n(READ_ONLY)`;
  const options = itemsInBrackets(tokens, open)
    .map(({ start, end }) => tokens.slice(start, end))
    .filter(([name]) => !/^read_?(only|write)$/i.test(nameOf(name) ?? ''))
    .map((option) => option.map(({ text }) => text).join(' '));
  return `${statement.slice(0, tokens[open]?.offset)}(${[...options, 'READ_ONLY'].join(', ')})`;
}

/** `EXPLAIN ANALYZE` and `PREPARE` run the statement that follows them, now or later. */
function withoutPrefix(tokens: Token[]): Token[] {
  if (!isKeyword(tokens[0], 'EXPLAIN', 'PREPARE')) return tokens;
  const verbs = ['COPY', 'EXPORT', 'ATTACH', 'SET', 'PRAGMA', 'CALL', 'SELECT'];
  return tokens.slice([...siblingIndexes(tokens, 0)].find((at) => isKeyword(tokens[at], ...verbs)));
}

/** The index of the token that names the file or the folder which a statement writes. */
function targetIndex(tokens: readonly Token[]): number | undefined {
  const isExport = isKeyword(tokens[0], 'EXPORT');
  // `COPY FROM DATABASE a TO b` writes to an attached database.
  if (!isExport && (!isKeyword(tokens[0], 'COPY') || isKeyword(tokens[1], 'FROM'))) return undefined;
  const to = [...siblingIndexes(tokens, 0)].find((at) => isKeyword(tokens[at], 'TO'));
  if (to !== undefined) return to + 1;
  return isExport ? 2 : undefined;
}

function quotedName(token: Token | undefined): string | undefined {
  return token?.kind === 'quoted_name' ? nameOf(token) : undefined;
}
