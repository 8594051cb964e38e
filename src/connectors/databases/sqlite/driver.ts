import { mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { deserialize, serialize } from 'node:v8';
import pLimit from 'p-limit';
import { sqliteSyntax } from '../../../sql/outside-syntaxes.ts';
import type { Result } from '../../../base/values/result.ts';
import type { Connection } from '../../connection.ts';
import { DatabaseConnection } from '../connection.ts';
import { pageOf, RejectedStatementError, type DatabaseQuery, type DatabaseVendor } from '../vendor.ts';
import type { DriverContext } from '../../driver.ts';
import { databasePath, fileVersion } from './file.ts';
import type { SqliteQuery, SqliteValue } from './reader.ts';
import { temporaryTable } from './temporary-table.ts';
import { bindSqliteStatement } from './statement.ts';
import { SqliteThread } from './thread.ts';
import { ColumnTypeInference } from './values.ts';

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
