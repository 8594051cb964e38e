import { itemsInBrackets, siblingIndexes, type TokenRange } from '../../../sql/brackets.ts';
import { isKeyword, nameOf, type Token } from '../../../sql/tokens.ts';
import { isRemote } from '../../../connectors/stores/schemes.ts';
import { stringOf } from '../../../connectors/statements.ts';
import { readerOf } from '../files.ts';
import { fileFunction } from '../statements/paths.ts';

/** A place in SQL that reads remote files: a reader's call, or a URL that stands for a table. */
export interface RemoteRead extends TokenRange {
  /** The name of the function that reads the files, in lower case. */
  readonly reader: string;
  /** The paths, if they are written out. Otherwise the first argument is an expression for them. */
  readonly paths: readonly string[] | undefined;
  readonly arguments: readonly TokenRange[];
  /** The name that DuckDB gives the table, if the SQL gives none. */
  readonly defaultAlias: string;
}

const clauses = 'SELECT WHERE GROUP HAVING QUALIFY WINDOW ORDER LIMIT OFFSET VALUES SET RETURNING'.split(' ');
const takingFrom = ['TRIM', 'EXTRACT', 'SUBSTRING', 'OVERLAY'];

export function remoteReads(tokens: readonly Token[]): RemoteRead[] {
  return tokens.flatMap((_, at) => readerCall(tokens, at) ?? urlAsTable(tokens, at) ?? []);
}

function readerCall(tokens: readonly Token[], at: number): RemoteRead | undefined {
  if (tokens[at + 1]?.text !== '(') return undefined;
  const reader = nameOf(tokens[at])?.toLowerCase() ?? '';
  if (!fileFunction.test(reader) || !standsForTable(tokens, at)) return undefined;
  const items = itemsInBrackets(tokens, at + 1);
  const first = tokens.slice(items[0]?.start, items[0]?.end);
  const close = items.at(-1)?.end ?? at;
  if (tokens[close]?.text !== ')' || !first.some((token) => isRemote(pathIn(token) ?? ''))) return undefined;

  const inList = first[0]?.text === '[' && first.at(-1)?.text === ']';
  const written = (inList ? first.slice(1, -1).filter(({ text }) => text !== ',') : first).map(pathIn);
  const paths =
    written.every((path) => path !== undefined) && (inList || written.length === 1) ? written : undefined;
  return { start: at, end: close + 1, reader, paths, arguments: items, defaultAlias: reader };
}

function urlAsTable(tokens: readonly Token[], at: number): RemoteRead | undefined {
  const path = pathIn(tokens[at]);
  if (path === undefined || !isRemote(path) || !standsForTable(tokens, at)) return undefined;
  const name = (/^http/i.test(path) ? path.replace(/[?#][^]*/, '') : path).split('/').at(-1) ?? '';
  const reader = name.includes('.') ? readerOf(name) : undefined;
  if (reader === undefined) return undefined;
  const defaultAlias = name.split('.').find(Boolean) ?? reader;
  return { start: at, end: at + 1, reader, paths: [path], arguments: [], defaultAlias };
}

/** DuckDB takes a path in double quotes too. */
function pathIn(token: Token | undefined): string | undefined {
  return token?.kind === 'quoted_name' ? nameOf(token) : stringOf(token);
}

/** Whether the token starts an item of a FROM clause. Anywhere else a URL is a value, and maybe a caller's. */
export function standsForTable(tokens: readonly Token[], at: number): boolean {
  const before = tokens[at - 1];
  if (isKeyword(before, 'JOIN', 'PIVOT', 'UNPIVOT', 'DESCRIBE', 'SUMMARIZE')) return true;
  if (before?.text === '(') return standsForTable(tokens, at - 1);
  if (before?.text !== ',' && !isKeyword(before, 'FROM')) return false;

  const places = siblingsInStatement(tokens, at, -1);
  const edge = places.at(-1) ?? -1;
  if (isKeyword(tokens[edge - 1], ...takingFrom) || isKeyword(tokens[edge + 1], 'COPY')) return false;
  const startsClause = (place: number): boolean =>
    isKeyword(tokens[place], ...clauses) ||
    (isKeyword(tokens[place], 'FROM') && !isKeyword(tokens[place - 1], 'DISTINCT'));
  if (isKeyword(before, 'FROM')) return startsClause(at - 1);
  return isKeyword(tokens[places.find(startsClause) ?? -1], 'FROM');
}

/** Like `siblingIndexes`, but a semicolon ends the walk too, because a script can hold several statements. */
export function siblingsInStatement(tokens: readonly Token[], at: number, step: 1 | -1): number[] {
  const indexes = [...siblingIndexes(tokens, at, step)];
  const end = indexes.findIndex((index) => tokens[index]?.text === ';');
  return end < 0 ? indexes : indexes.slice(0, end + 1);
}
