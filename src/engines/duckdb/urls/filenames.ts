// Keeps a reader's column of file names showing URLs, although DuckDB reads local copies.
import { SluiceError } from '../../../base/errors.ts';
import { duckdbSyntax, quoteName } from '../../../sql/syntax.ts';
import { isKeyword, nameOf, type Token } from '../../../sql/tokens.ts';
import { stringOf } from '../../../connectors/statements.ts';
import { filenameColumn } from '../files.ts';
import { siblingsInStatement, type RemoteRead } from './reads.ts';

/** What may follow a table that has no alias. */
const afterTable =
  `WHERE GROUP HAVING QUALIFY WINDOW ORDER LIMIT OFFSET FETCH UNION EXCEPT INTERSECT SELECT JOIN LEFT RIGHT FULL
  INNER CROSS NATURAL POSITIONAL ASOF SEMI ANTI ON USING TABLESAMPLE PIVOT UNPIVOT RETURNING`.split(/\s+/);

export function aliasOf(tokens: readonly Token[], { end }: RemoteRead): string | undefined {
  if (isKeyword(tokens[end], 'AS')) return nameOf(tokens[end + 1]);
  return isKeyword(tokens[end], ...afterTable) ? undefined : nameOf(tokens[end]);
}

/** The column in which the reader gives its files' names, if it has one that `*` shows. */
export function shownFilenameColumn(tokens: readonly Token[], read: RemoteRead): string | undefined {
  if (/^read_(text|blob)$/.test(read.reader)) return 'filename';
  if (/^parquet_(schema|\w*metadata)$/.test(read.reader)) return 'file_name';
  const option = read.arguments.slice(1).find(({ start }) => isFilename(tokens[start]));
  const value = option && tokens[option.start + 2];
  return value && filenameColumn(stringOf(value) ?? !/^(false|0)$/i.test(value.text));
}

/** Whether the SELECT around the read names `filename`, a column that every reader has but `*` hides. */
export function usesHiddenFilename(tokens: readonly Token[], read: RemoteRead): boolean {
  const places = selectAround(tokens, read.start);
  const [first = 0, last = 0] = [places[0], places.at(-1)];
  const isUse = (at: number): boolean =>
    at > first && at < last && !isKeyword(tokens[at - 1], 'AS') && (at < read.start || at >= read.end);
  return tokens.some((token, at) => isFilename(token) && isUse(at));
}

/** The places of the stars that would show the read's `filename`, once that is an ordinary column. */
export function starsOver(tokens: readonly Token[], read: RemoteRead, alias: string): number[] {
  const places = selectAround(tokens, read.start);
  const own = places.map((at) => tokens[at]);
  if (!own.some((token) => isKeyword(token, 'SELECT')) || own.some((token) => isKeyword(token, 'COLUMNS')))
    throw new SluiceError(
      'query',
      `to use the filename of remote files here, pass ${read.reader} filename = true`,
    );

  return places.filter((at) => {
    const before = tokens[at - 1];
    if (tokens[at]?.text !== '*') return false;
    if (before?.text === '.') return nameOf(tokens[at - 2])?.toLowerCase() === alias.toLowerCase();
    return (
      before?.text === ',' || isKeyword(before, 'SELECT', 'DISTINCT', 'ALL') || followsStar(tokens[at + 1])
    );
  });
}

/** The change that keeps these tables' `filename` out of the star at `at`. */
export function excludeFilenames(
  tokens: readonly Token[],
  at: number,
  aliases: readonly string[],
): [Token, string][] {
  const columns = aliases.map((alias) => `${quoteName(alias, duckdbSyntax)}.filename`).join(', ');
  const [star, next, list] = tokens.slice(at, at + 3);
  if (list && isKeyword(next, 'EXCLUDE'))
    return [[list, list.text === '(' ? `(${columns}, ` : `(${columns}, ${list.text})`]];
  return star ? [[star, `* EXCLUDE (${columns})`]] : [];
}

/** The indexes of the tokens of the one SELECT that holds `at`, in order, without those in brackets. */
function selectAround(tokens: readonly Token[], at: number): number[] {
  const reach = (step: 1 | -1): number[] => {
    const places = siblingsInStatement(tokens, at, step);
    const cut = places.findIndex((place) => isKeyword(tokens[place], 'UNION', 'EXCEPT', 'INTERSECT'));
    return cut < 0 ? places : places.slice(0, cut + 1);
  };
  return [...reach(-1).reverse(), at, ...reach(1)];
}

/** Whether the token can follow the `*` of a select list, and never the `*` of a multiplication. */
function followsStar(next: Token | undefined): boolean {
  return next?.text === ',' || isKeyword(next, 'FROM', 'EXCLUDE');
}

function isFilename(token: Token | undefined): boolean {
  return nameOf(token)?.toLowerCase() === 'filename';
}
