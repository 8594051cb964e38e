import { duckdbSyntax, quoteName } from '../../../sql/syntax.ts';
import { isKeyword, significantTokens, type Token } from '../../../sql/tokens.ts';
import { isRemote } from '../../../connectors/stores/schemes.ts';
import type { CopiedFile, RemoteFiles, StoreSecret } from '../../../connectors/data-files.ts';
import type { Engine } from '../../engine.ts';
import { replaceTokens, splitStatements, stringOf } from '../../../connectors/statements.ts';
import type { DuckDbDatabase } from '../database.ts';
import { duckdbLiteral, asUri, literalPath } from '../files.ts';
import {
  aliasOf,
  excludeFilenames,
  usesHiddenFilename,
  shownFilenameColumn,
  starsOver,
} from './filenames.ts';
import { remoteReads, type RemoteRead } from './reads.ts';
import { preparesForUrls, secretsIn } from './secrets.ts';

interface ScriptContext {
  readonly database: DuckDbDatabase;
  readonly files: RemoteFiles;
  readonly secrets: readonly StoreSecret[];
  readonly sql: string;
  readonly tokens: readonly Token[];
}

/** Points DuckDB's readers at local copies, so that no URL needs an extension, which would be downloaded. */
export function localiser(database: DuckDbDatabase, initSql: string): NonNullable<Engine['localise']> {
  return async (scripts, files) => {
    if (!scripts.some((script) => script.includes('://'))) return scripts;
    const secrets = [initSql, ...scripts].flatMap(secretsIn);
    const changed: string[] = [];
    for (const sql of scripts) {
      const tokens = significantTokens(sql, duckdbSyntax);
      changed.push(await localise({ database, files, secrets, sql, tokens }));
    }
    if (changed.every((sql, index) => sql === scripts[index])) return scripts;
    return scripts.some(leavesUrlToDuckDb) ? changed : changed.map(withoutPreparations);
  };
}

async function localise(work: ScriptContext): Promise<string> {
  const { sql, tokens } = work;
  const changes: [Token, string][] = [];
  const hiddenFromStars = new Map<number, string[]>();
  for (const read of remoteReads(tokens)) {
    const paths = read.paths ?? (await evaluatePaths(work, read));
    const first = tokens[read.start];
    if (!first || !paths?.some(isRemote)) continue;
    const { table, addsFilename } = await (read.reader === 'glob' ? replaceGlob : replaceReader)(
      work,
      read,
      paths,
    );
    // DESCRIBE and SUMMARIZE take a name or a query, but not a function call.
    const lead = isKeyword(tokens[read.start - 1], 'DESCRIBE', 'SUMMARIZE') ? 'FROM ' : '';
    changes.push([{ ...first, text: textBetween(sql, tokens, read.start, read.end) }, lead + table]);
    const alias = aliasOf(tokens, read) ?? read.defaultAlias;
    for (const star of addsFilename ? starsOver(tokens, read, alias) : [])
      hiddenFromStars.set(star, [...(hiddenFromStars.get(star) ?? []), alias]);
  }
  for (const [star, aliases] of hiddenFromStars) changes.push(...excludeFilenames(tokens, star, aliases));
  return replaceTokens(sql, new Map(changes));
}

/** Undefined if the expression cannot stand alone, which leaves it to DuckDB. */
async function evaluatePaths(
  { database, sql, tokens }: ScriptContext,
  read: RemoteRead,
): Promise<string[] | undefined> {
  const [{ start, end } = read] = read.arguments;
  const query = `SELECT ${textBetween(sql, tokens, start, end)}`;
  const result = await database.pooled((session) => session.query(query)).catch(() => undefined);
  const paths: unknown[] = [result?.rows[0]?.[0]].flat();
  return paths.every((path) => typeof path === 'string') ? paths : undefined;
}

/** The table expression that takes the place of a remote read. */
interface Replacement {
  readonly table: string;
  readonly addsFilename?: true;
}

async function replaceGlob(
  { files, secrets, tokens }: ScriptContext,
  read: RemoteRead,
  paths: readonly string[],
): Promise<Replacement> {
  const selects: string[] = [];
  for (const path of paths) {
    selects.push(
      isRemote(path)
        ? `SELECT unnest(${duckdbLiteral(await files.list(path, secrets))}::VARCHAR[]) AS file`
        : `FROM glob(${duckdbLiteral(path)})`,
    );
  }
  return { table: `(${selects.join(' UNION ALL ')})${aliasClause(tokens, read)}` };
}

async function replaceReader(
  work: ScriptContext,
  read: RemoteRead,
  paths: readonly string[],
): Promise<Replacement> {
  const { database, files, secrets, sql, tokens } = work;
  const groups = await files.copy(paths.filter(isRemote), secrets);
  const copies: CopiedFile[] = groups.flat();
  const local = paths.flatMap((path) =>
    isRemote(path) ? (groups.shift() ?? []).map((copy) => literalPath(copy.path)) : path,
  );
  const options = read.arguments
    .slice(1)
    .map(({ start, end }) => `, ${textBetween(sql, tokens, start, end)}`);
  const call = `${read.reader}(${duckdbLiteral(local.length === 1 ? local[0] : local)}${options.join('')})`;
  const alias = aliasClause(tokens, read);
  const uriIn = (column: string): string =>
    asUri(
      column,
      copies.map(({ path }) => path),
      copies.map(({ uri }) => uri),
    );

  const column = shownFilenameColumn(tokens, read);
  if (column !== undefined) return { table: `(SELECT * REPLACE (${uriIn(column)}) FROM ${call})${alias}` };
  if (usesHiddenFilename(tokens, read)) {
    const columns = await database.pooled((session) => session.describe(`FROM ${call}`));
    if (!columns.some(({ name }) => name.toLowerCase() === 'filename'))
      return { table: `(SELECT *, ${uriIn('filename')} FROM ${call})${alias}`, addsFilename: true };
  }
  return { table: read.arguments.length === 0 ? call + alias : call };
}

function aliasClause(tokens: readonly Token[], read: RemoteRead): string {
  return aliasOf(tokens, read) === undefined ? ` AS ${quoteName(read.defaultAlias, duckdbSyntax)}` : '';
}

/** Whether a bucket's URL starts the arguments of some other function, such as `iceberg_scan`, or ends a COPY. */
function leavesUrlToDuckDb(script: string): boolean {
  return splitStatements(script, duckdbSyntax).some(({ text }) => {
    if (preparesForUrls(text)) return false;
    const tokens = significantTokens(text, duckdbSyntax);
    const reads = remoteReads(tokens);
    return tokens.some(
      (token, at) =>
        isRemote(stringOf(token) ?? '') &&
        /^(\(|TO|FROM|ATTACH|EXISTS)$/i.test(tokens[at - 1]?.text ?? '') &&
        !reads.some(({ start, end }) => at >= start && at < end),
    );
  });
}

function withoutPreparations(script: string): string {
  const statements = splitStatements(script, duckdbSyntax).map(({ text }) => text);
  return statements.some(preparesForUrls)
    ? statements.filter((text) => !preparesForUrls(text)).join(';\n')
    : script;
}

function textBetween(sql: string, tokens: readonly Token[], start: number, end: number): string {
  const last = tokens[end - 1];
  return sql.slice(tokens[start]?.offset, last && last.offset + last.text.length);
}
