import { isAbsolute, join } from 'node:path';
import { duckdbSyntax, quoteString } from '../../sql/syntax.ts';
import { isKeyword, nameOf, significantTokens, type Token } from '../../sql/tokens.ts';
import { replaceTokens, stringOf } from '../../connectors/statements.ts';

export const fileFunction = /^(read_\w+|parquet_\w+|sniff_csv|glob)$/i;
const dataFile = /\.(csv|tsv|parquet|json|jsonl|ndjson)(\.gz|\.zst)?$/i;
const notAFile = /^([a-z][a-z\d]+:|:|~|$)|^\w+=.* /i;

/**
 * Makes the relative paths in a statement absolute. DuckDB's own `file_search_path` is not enough:
 * it looks in the process's folder first, and does not cover writing.
 */
export function anchorPaths(sql: string, folder: string): string {
  const replacements = new Map<Token, string>();
  for (const [token, path] of relativePathsIn(significantTokens(sql, duckdbSyntax))) {
    replacements.set(token, quoteString(join(folder, path), duckdbSyntax));
  }
  return replaceTokens(sql, replacements);
}

export function relativePathsIn(tokens: readonly Token[]): [Token, string][] {
  return [...pathsIn(tokens)].filter(([, path]) => !isAbsolute(path) && !notAFile.test(path));
}

function* pathsIn(tokens: readonly Token[]): Generator<[Token, string]> {
  for (const [at, token] of tokens.entries()) {
    const before = tokens[at - 1];
    const path = stringOf(token) ?? (token.kind === 'quoted_name' ? nameOf(token) : undefined);
    if (path === undefined) continue;
    const isTable =
      isKeyword(before, 'FROM', 'JOIN') && !isKeyword(tokens[at - 2], 'DISTINCT') && dataFile.test(path);
    const isTarget =
      (isKeyword(tokens[0], 'ATTACH') && isKeyword(before, 'ATTACH', 'DATABASE', 'EXISTS')) ||
      (isKeyword(tokens[0], 'COPY') && isKeyword(before, 'TO'));
    if (isTable || (token.kind === 'string' && (isTarget || isFirstArgument(tokens, at))))
      yield [token, path];
  }
}

/** Whether a string starts a reader's first argument, or an item of the list that is. */
function isFirstArgument(tokens: readonly Token[], at: number): boolean {
  let open = at - 1;
  while (tokens[open]?.text === ',' && tokens[open - 1]?.kind === 'string') open -= 2;
  if (tokens[open]?.text === '[') open--;
  else if (open !== at - 1) return false;
  // A string that is joined to more, as in `'s' || '3://…'`, may turn out not to be a relative path.
  const isWhole = tokens[at + 1]?.text !== '||' || tokens[at]?.text.includes('/') === true;
  return isWhole && tokens[open]?.text === '(' && fileFunction.test(tokens[open - 1]?.text ?? '');
}
