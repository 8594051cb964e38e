import { isAbsolute, join } from 'node:path';
import { isOutsideBrackets } from '../../../sql/brackets.ts';
import { duckdbSyntax, quoteString } from '../../../sql/syntax.ts';
import { isKeyword, nameOf, significantTokens, type Token } from '../../../sql/tokens.ts';
import { replaceTokens, stringOf } from '../../../connectors/statements.ts';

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
  const namesPaths = isKeyword(tokens[0], 'ATTACH', 'COPY', 'EXPORT', 'IMPORT', 'EXPLAIN', 'PREPARE');
  for (const [at, token] of tokens.entries()) {
    const before = tokens[at - 1];
    const path = stringOf(token) ?? (token.kind === 'quoted_name' ? nameOf(token) : undefined);
    if (path === undefined) continue;
    const isTable =
      isKeyword(before, 'FROM', 'JOIN') && !isKeyword(tokens[at - 2], 'DISTINCT') && dataFile.test(path);
    const isTarget =
      token.kind === 'string'
        ? namesPaths &&
          isKeyword(before, 'ATTACH', 'DATABASE', 'EXISTS', 'REPLACE', 'TO') &&
          !isKeyword(tokens[at - 2], 'SIMILAR')
        : namesPaths && isKeyword(before, 'TO') && !isKeyword(tokens[1], 'FROM');
    if (isTable || (isTarget && isOutsideBrackets(tokens, at))) yield [token, path];
    else if (token.kind === 'string' && isFirstArgument(tokens, at)) yield [token, path];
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
  return (
    isWhole &&
    tokens[open]?.text === '(' &&
    [fileFunction, /^st_read\w*$/i].some((names) => names.test(tokens[open - 1]?.text ?? ''))
  );
}
