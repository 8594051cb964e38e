import { mkdtemp, readFile, rm, writeFile, stat } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { deserialize, serialize } from 'node:v8';
import pLimit from 'p-limit';
import { fileURLToPath } from 'node:url';
import { sqliteSyntax } from '../../../sql/outside-syntaxes.ts';
import type { Result } from '../../../base/values/result.ts';
import type { Connection } from '../../connection.ts';
import { DatabaseConnection } from '../connection.ts';
import { pageOf, RejectedStatementError, type DatabaseQuery, type DatabaseVendor } from '../vendor.ts';
import type { DriverContext } from '../../driver.ts';
import type { SqliteQuery, SqliteValue } from './reader.ts';
import { temporaryTable, sqliteScalar } from './temporary-table.ts';
import { SqliteThread } from './thread.ts';
import { ColumnTypeInference } from './values.ts';
import type { ConnectorSettings } from '../../config/settings.ts';
import { SluiceError } from '../../../base/errors.ts';
import { significantTokens } from '../../../sql/tokens.ts';
import { bindParameters, type ParameterBinder } from '../parameters.ts';

/** SQLite gives these messages when the file is at fault, and not the statement. */
const badFile = /^(Could not open|file is not a database|database disk image|disk I\/O|unable to open)/;

const limitThreads = pLimit(8);

/** Opens a SQLite file. `standIns` are tables that hide the file's own; an isolated connector has no others. */
export function openSqlite(
  context: DriverContext,
  standIns: ReadonlyMap<string, Result> = new Map(),
): Connection {
  const tables = [...standIns].map(([name, rows]) => temporaryTable(name, rows));
  const vendor: DatabaseVendor = {
    driver: 'sqlite',
    syntax: sqliteSyntax,
    modelSettings: ['db', 'dsn'],
    isStatementError: (error) => error instanceof RejectedStatementError && !badFile.test(error.message),
    async client(settings) {
      const path = context.isolated ? undefined : databasePath(settings, context.folder);
      return {
        pages(query) {
          const clock = context.clock();
          const now = clock.frozen ? clock.now() : undefined;
          return pages({ path, tables, now, ...bindSqliteStatement(query) }, query);
        },
        async close() {},
      };
    },
  };
  return new DatabaseConnection(vendor, context);
}

/** Reads all rows before it yields the first page, because the columns' types follow from the values. */
async function* pages(sqliteQuery: SqliteQuery, query: DatabaseQuery): AsyncGenerator<Result, void> {
  const waiting: string[] = [];
  let folder: string | undefined;
  try {
    const { types, last } = await unchanged(sqliteQuery.path, () =>
      limitThreads(() =>
        readAll(sqliteQuery, query, async (rows) => {
          folder ??= await mkdtemp(join(tmpdir(), 'sluice-sqlite-'));
          const path = join(folder, String(waiting.length));
          waiting.push(path);
          await writeFile(path, serialize(rows));
        }),
      ),
    );
    const fields = types.fields();
    for (const path of waiting) yield pageOf(fields, deserialize(await readFile(path)) as SqliteValue[][]);
    yield pageOf(fields, last);
  } finally {
    if (folder !== undefined) await rm(folder, { recursive: true, force: true });
  }
}

async function readAll(
  sqliteQuery: SqliteQuery,
  { pageRows, maxRows = Infinity, signal }: DatabaseQuery,
  setAside: (rows: SqliteValue[][]) => Promise<void>,
): Promise<{ types: ColumnTypeInference; last: SqliteValue[][] }> {
  signal.throwIfAborted();
  const thread = new SqliteThread(signal);
  try {
    const types = new ColumnTypeInference(await thread.call('open', sqliteQuery));
    for (let left = maxRows; ; left -= pageRows) {
      const rows = await thread.call('read', Math.min(pageRows, left));
      types.see(rows);
      if (rows.length < pageRows || left <= pageRows) return { types, last: rows };
      await setAside(rows);
    }
  } finally {
    await thread.release();
  }
}

/** Fails if the file changes during `read`, whose rows could then be half old and half new. */
async function unchanged<T>(path: string | undefined, read: () => Promise<T>): Promise<T> {
  if (path === undefined) return read();
  const before = await fileVersion(path);
  const [outcome] = await Promise.allSettled([read()]);
  const isMidWrite = outcome.status === 'rejected' && /readonly database/.test(String(outcome.reason));
  if (isMidWrite || (await fileVersion(path)) !== before) {
    throw new Error('its file was being written while it was read; try again, or read a copy');
  }
  if (outcome.status === 'rejected') throw outcome.reason;
  return outcome.value;
}

function databasePath(settings: ConnectorSettings, folder: string): string | undefined {
  const given = settings.text('db') ?? settings.required('dsn', '`dsn` or `db`, the path of its file');
  const [path = ''] = given.startsWith('file:') ? given.split('?') : [given];
  if (/^(file:)?:memory:$/.test(path)) return undefined;
  if (path.startsWith('file://')) return fileURLToPath(path);
  return resolve(folder, path.startsWith('file:') ? decodeURIComponent(path.slice('file:'.length)) : path);
}

/** A stamp that changes whenever the database does. WebAssembly cannot take SQLite's own locks. */
async function fileVersion(path: string): Promise<string> {
  const [main, log] = await Promise.all(
    [path, `${path}-wal`].map((each) => stat(each, { bigint: true }).catch(() => undefined)),
  );
  if (!main?.isFile()) throw new Error(`there is no database file at ${path}`);
  return [main, log?.size ? log : undefined].map((file) => `${file?.size} ${file?.mtimeNs}`).join();
}

const binder: ParameterBinder<SqliteValue> = (value) => {
  if (typeof value === 'string' && value.includes('\0')) {
    throw new SluiceError('request', 'SQLite would cut a parameter at its NUL character');
  }
  return ['?', sqliteScalar(value)];
};

function bindSqliteStatement({
  sql,
  parameters = {},
}: DatabaseQuery): Pick<SqliteQuery, 'sql' | 'unboundSql' | 'values'> {
  const unboundSql = bindParameters({ sql, parameters }, sqliteSyntax, () => ['NULL']).sql;
  // SQLite takes a parameter that is never bound for NULL.
  const stray = significantTokens(unboundSql, sqliteSyntax).find(({ text }) => /^[?$@:]$/.test(text));
  if (stray) {
    const written = /^.\w*/.exec(unboundSql.slice(stray.offset))?.[0];
    throw new SluiceError('query', `nothing binds ${written}; a parameter is written :name, after a space`);
  }
  return { ...bindParameters({ sql, parameters }, sqliteSyntax, binder), unboundSql };
}
