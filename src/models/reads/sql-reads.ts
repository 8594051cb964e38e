// Finds the files and tables that SQL reads, with the stretch of text that a fixture's table can replace.
import { stringOf } from '../../connectors/statements.ts';
import { readerOf } from '../../engines/duckdb/files.ts';
import { standsForTable } from '../../engines/duckdb/urls/reads.ts';
import { closingBracket, itemsInBrackets } from '../../sql/brackets.ts';
import { quoteName, type Syntax } from '../../sql/syntax.ts';
import { tableReferences } from '../../sql/table-references.ts';
import { isKeyword, nameOf, significantTokens, type Token } from '../../sql/tokens.ts';
import { tableOfCall } from './database-calls.ts';

export interface TextEdit {
  readonly start: number;
  readonly end: number;
  readonly text: string;
}

export interface SqlRead {
  readonly kind: 'files' | 'table';
  /** The paths of the files, or the one table's name with its qualifiers. */
  readonly names: readonly string[];
  /** The offsets of the reader's whole call, or of the name. */
  readonly start: number;
  readonly end: number;
  /** The `AS name` that keeps the query's references to the read working. Empty if it has an alias. */
  readonly alias: string;
  /** The edits that drop the schema from columns such as `crm.people.id`, since an alias has none. */
  readonly columnEdits: readonly TextEdit[];
  /** For a call that reads files: the function, and the names of the options that it is given. */
  readonly call?: { readonly reader: string; readonly options: readonly string[] } | undefined;
  /** True for a call that connects to another database, as `postgres_scan` does. */
  readonly connects?: boolean;
}

/** What may follow a table that has no alias. */
const afterTable =
  `WHERE GROUP HAVING QUALIFY WINDOW ORDER LIMIT OFFSET FETCH UNION EXCEPT INTERSECT MINUS SELECT
  JOIN LEFT RIGHT FULL INNER CROSS NATURAL POSITIONAL ASOF SEMI ANTI ON USING TABLESAMPLE PIVOT UNPIVOT RETURNING
  FINAL SAMPLE PREWHERE SETTINGS FORMAT ARRAY GLOBAL ANY ALL PASTE FOR`.split(/\s+/);

/** `readers` match the names of the table functions that read files. An outside database has none. */
export function readsIn(sql: string, syntax: Syntax, readers: readonly RegExp[]): SqlRead[] {
  const tokens = significantTokens(sql, syntax);
  const direct =
    readers.length === 0
      ? []
      : tokens.flatMap(
          (_, at) => fileRead(tokens, at, syntax, readers) ?? databaseRead(tokens, at, syntax) ?? [],
        );
  const indexes = new Map(tokens.map(({ offset }, at) => [offset, at]));
  const tables = tableReferences(sql, syntax).flatMap(({ name, qualifiers, offset }): SqlRead[] => {
    const first = indexes.get(offset) ?? -1;
    // A dictionary's name is an argument, where no alias or subquery can stand.
    const isInClause = tokens[first - 1]?.text !== '(' || standsForTable(tokens, first);
    if (tokens[first]?.kind === 'string' || !isInClause || direct.some(({ start }) => start === offset))
      return [];
    // On an engine, `"crm.people"` is one name, and a fixture of that name is loaded under it.
    if (readers.length > 0 && name.includes('.')) return [];
    const last = endOfName(tokens, first + 2 * qualifiers.length);
    const rest = tokens
      .slice(first + 2 * qualifiers.length + 1, last + 1)
      .map((each) => nameOf(each) ?? each.text);
    const parts = ([...qualifiers, name].join('.') + rest.join('')).split('.');
    // BigQuery quotes a whole dotted name at once.
    const table = parts.at(-1) ?? name;
    const label = nameOf(tokens[last]) === table ? (tokens[last]?.text ?? table) : quoteName(table, syntax);
    const columnEdits = qualifiers.length > 0 ? qualifiedColumns(tokens, parts) : [];
    return [{ kind: 'table', names: [parts.join('.')], ...rangeOf(tokens, first, last, label), columnEdits }];
  });
  return [...direct, ...tables].sort((a, b) => a.start - b.start);
}

/** The index of a name's last token. BigQuery lets a project's name hold hyphens, as in `my-project.sales.orders`. */
function endOfName(tokens: readonly Token[], at: number): number {
  const continues = (index: number): boolean => {
    const [token, next] = [tokens[index], tokens[index + 1]];
    return !!token && next?.offset === token.offset + token.text.length && /^[\w.`-]/.test(next.text);
  };
  let last = at;
  while (tokens[at + 1]?.text === '-' && continues(last)) last++;
  return last;
}

function fileRead(
  tokens: readonly Token[],
  at: number,
  syntax: Syntax,
  readers: readonly RegExp[],
): SqlRead | undefined {
  const name = nameOf(tokens[at]) ?? '';
  const isCall = tokens[at + 1]?.text === '(' && readers.some((reader) => reader.test(name));
  const path = pathIn(tokens[at]);
  const isFile =
    path !== undefined &&
    (path.includes('://') || (path.includes('.') && readerOf(path.replace(/\?.*/, ''))));
  if (!(isCall || isFile) || !standsForTable(tokens, at)) return undefined;
  const names = isCall ? pathsOfCall(tokens, at) : [path ?? ''];
  const label = isCall ? name : (path?.split('/').at(-1)?.split('.').find(Boolean) ?? 'file');
  const range = rangeOf(tokens, at, isCall ? closingBracket(tokens, at + 1) : at, quoteName(label, syntax));
  const call = isCall ? { reader: name, options: optionsOfCall(tokens, at) } : undefined;
  return names.length > 0 ? { kind: 'files', names, ...range, columnEdits: [], call } : undefined;
}

/** An option's name is followed by `=`, `:=` or `=>`. */
function optionsOfCall(tokens: readonly Token[], at: number): string[] {
  return itemsInBrackets(tokens, at + 1).flatMap(({ start }) =>
    /^(=|:=?$)/.test(tokens[start + 1]?.text ?? '') ? (nameOf(tokens[start]) ?? []) : [],
  );
}

function databaseRead(tokens: readonly Token[], at: number, syntax: Syntax): SqlRead | undefined {
  const table = tableOfCall(tokens, at);
  if (table === undefined || !standsForTable(tokens, at)) return undefined;
  const label = quoteName(nameOf(tokens[at]) ?? '', syntax);
  const range = rangeOf(tokens, at, closingBracket(tokens, at + 1), label);
  return { kind: 'table', names: [table], ...range, columnEdits: [], connects: true };
}

/** Empty unless the paths are written out, alone, joined with `||` or in a list. */
function pathsOfCall(tokens: readonly Token[], at: number): string[] {
  // ClickHouse's `s3Cluster` and its kin take the cluster's name first.
  const argument = itemsInBrackets(tokens, at + 1)[/Cluster$/i.test(tokens[at]?.text ?? '') ? 1 : 0];
  if (!argument) return [];
  const items = tokens[argument.start]?.text === '[' ? itemsInBrackets(tokens, argument.start) : [argument];
  const paths = items
    .filter(({ start, end }) => end > start)
    .map(({ start, end }) =>
      tokens
        .slice(start, end)
        .filter(({ text }) => text !== '||')
        .map(pathIn),
    );
  return paths.flat().includes(undefined) ? [] : paths.map((pieces) => pieces.join(''));
}

function pathIn(token: Token | undefined): string | undefined {
  return token?.kind === 'quoted_name' ? nameOf(token) : stringOf(token);
}

function rangeOf(tokens: readonly Token[], first: number, last: number, label: string) {
  const [before, final, next] = [tokens[first - 1], tokens[last] ?? tokens.at(-1), tokens[last + 1]];
  const hasAlias = before?.text === ':' || (nameOf(next) !== undefined && !isKeyword(next, ...afterTable));
  const takesAlias = !hasAlias && !isKeyword(before, 'IN', 'DESCRIBE', 'SUMMARIZE', 'TABLE');
  return {
    start: tokens[first]?.offset ?? 0,
    end: final ? final.offset + final.text.length : 0,
    alias: takesAlias ? ` AS ${label}` : '',
  };
}

function qualifiedColumns(tokens: readonly Token[], parts: readonly string[]): TextEdit[] {
  const isPart = (part: string, at: number) =>
    nameOf(tokens[at])?.toLowerCase() === part.toLowerCase() && tokens[at + 1]?.text === '.';
  return tokens.flatMap(({ offset }, at) =>
    tokens[at - 1]?.text !== '.' && parts.every((part, index) => isPart(part, at + 2 * index))
      ? { start: offset, end: tokens[at + 2 * (parts.length - 1)]?.offset ?? offset, text: '' }
      : [],
  );
}

/** The edits that make the SQL read `table`, a name or a subquery, in place of `read`. */
export function editsFor({ start, end, alias, columnEdits }: SqlRead, table: string): TextEdit[] {
  return [{ start, end, text: table + alias }, ...columnEdits];
}

/** Of edits that overlap, only the first counts. */
export function applyEdits(sql: string, edits: readonly TextEdit[]): string {
  let [text, copied] = ['', 0];
  for (const edit of edits.toSorted((a, b) => a.start - b.start || b.end - a.end)) {
    if (edit.start < copied) continue;
    text += sql.slice(copied, edit.start) + edit.text;
    copied = edit.end;
  }
  return text + sql.slice(copied);
}
