// How Rill hands a model's files to DuckDB: where it looks for them, and how it writes their options.
import type { Place, SourceText } from '../../base/errors.ts';
import { isRecord } from '../../base/values/result.ts';
import { relativePathsIn } from '../../engines/duckdb/statements/paths.ts';
import { closesBracket, opensBracket } from '../../sql/brackets.ts';
import { duckdbSyntax } from '../../sql/syntax.ts';
import { isKeyword, significantTokens, type Token } from '../../sql/tokens.ts';

const clauses = ['SELECT', 'WHERE', 'GROUP', 'HAVING', 'QUALIFY', 'WINDOW', 'ORDER', 'LIMIT', 'UNION'];

/** The place of the first relative path in some SQL, if it has one. */
export function firstRelativePath(sql: SourceText): Place | undefined {
  const paths = relativePathsIn(significantTokens(sql.text, duckdbSyntax));
  const first = paths.find(([, path]) => !path.startsWith('{{'));
  return first && sql.placeAt(first[0].offset);
}

/** Whether the FROM clauses of a query name one file or reader, and nothing else. */
export function readsOneFile({ text }: SourceText): boolean {
  const tokens = significantTokens(text, duckdbSyntax);
  const [only, ...others] = fromItems(tokens);
  if (only === undefined || others.length > 0) return false;
  const isCall = tokens[only + 1]?.text === '(';
  const path = !isCall ? tokens[only] : tokens.slice(only, only + 4).find(({ kind }) => kind === 'string');
  return path !== undefined && path.kind !== 'word';
}

/** The index of each table, file or function in a FROM clause. A subquery inside an expression does not count. */
function fromItems(tokens: readonly Token[]): number[] {
  const items: number[] = [];
  const outer: { counts: boolean; inFrom: boolean }[] = [];
  let scope = { counts: true, inFrom: false };
  for (const [at, token] of tokens.entries()) {
    const before = tokens[at - 1];
    const isItem = scope.inFrom && (isKeyword(before, 'FROM', 'JOIN') || before?.text === ',');
    if (opensBracket(token)) {
      const isQuery = isItem || !before || isKeyword(before, 'AS', 'MATERIALIZED', 'UNION', 'ALL', 'NAME');
      outer.push(scope);
      scope = { counts: scope.counts && isQuery, inFrom: false };
    } else if (closesBracket(token)) scope = outer.pop() ?? scope;
    else if (isKeyword(token, 'FROM')) scope.inFrom = !isKeyword(before, 'DISTINCT');
    else if (isKeyword(token, ...clauses)) scope.inFrom = false;
    else if (isItem && scope.counts) items.push(at);
  }
  return items;
}

/** Whether a reader's option is written as SQL: a quoted string, a list, a struct or a call. */
export function isWrittenAsSql(value: unknown): value is string {
  return typeof value === 'string' && /^(?:'.*'|".+"|\[.*\]|\{.*\}|\w+\(.*\))$/s.test(value.trim());
}

/** Whether a reader's option is valid where Rill pastes it. Rill prints a YAML list with no commas. */
export function survivesPasting(value: unknown): boolean {
  if (Array.isArray(value)) return value.length < 2 && value.every(survivesPasting);
  if (typeof value !== 'string') return !isRecord(value);
  return isWrittenAsSql(value) || /^(?!null$)(?:[a-z_]\w*|-?\d+(?:\.\d+)?)$/i.test(value);
}
