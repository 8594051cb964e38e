// What runs inside a thread. `runSqliteThread` is sent there as text, which works from source and from a build
// alike, so it may use nothing outside itself.
import type * as Fs from 'node:fs';
import type * as Os from 'node:os';
import type * as Threads from 'node:worker_threads';
import type * as Sqlite from 'node-sqlite3-wasm';

/** A value in its storage class: an INTEGER is a `bigint` and a REAL a `number`. */
export type SqliteValue = null | bigint | number | string | Uint8Array;

export interface TemporaryTable {
  readonly create: string;
  readonly insert: string;
  readonly rows: readonly SqliteValue[][];
}

export interface SqliteQuery {
  /** The database file, or undefined for an empty database in memory. */
  readonly path: string | undefined;
  /** Temporary tables, which hide the file's own of the same names. */
  readonly tables: readonly TemporaryTable[];
  readonly sql: string;
  /** The statement with NULL for each parameter, as a view needs it. */
  readonly unboundSql: string;
  readonly values: SqliteValue[];
  /** The time that SQLite's `'now'` gives, if the clock is frozen. */
  readonly now: number | undefined;
}

export interface SqliteColumn {
  readonly name: string;
  /** The type in its table's definition, which is empty for most expressions. */
  readonly declared: string;
}

export interface ThreadOperations {
  open(sqliteQuery: SqliteQuery): SqliteColumn[];
  /** Returns fewer than `count` rows only at the end of the result. */
  read(count: number): SqliteValue[][];
  close(): void;
}

export type ThreadReply =
  { readonly value: unknown } | { readonly error: string; readonly isRejection: boolean };

/**
 * The library's rows are objects, which lose repeated names, and its numbers do not tell 2 from 2.0.
 * These members are private, so package.json names one exact version.
 */
interface Internals {
  library: typeof Sqlite & { _sqlite3_column_type(statement: number, column: number): number };
  statement: Sqlite.Statement & { _ptr: number; _getColumnNames(): string[] };
}

export function runSqliteThread(load: (name: string) => unknown, libraryPath: string): void {
  const port = (load('node:worker_threads') as typeof Threads).parentPort;
  const library = load(libraryPath) as Internals['library'];
  const fs = load('node:fs') as typeof Fs;
  const { devNull } = load('node:os') as typeof Os;
  const integerClass = 1;

  // Even to read, the library makes a lock folder that no other SQLite heeds, and tidies away WAL files
  // that another may be using. So this thread cannot change the disk.
  const { openSync } = fs;
  const realNow = Date.now;
  Object.assign(fs, {
    mkdirSync() {},
    rmdirSync() {},
    unlinkSync() {},
    openSync: (path: string) => openSync(path.endsWith('-wal') && !fs.existsSync(path) ? devNull : path, 'r'),
  });

  let database: Sqlite.Database | undefined;
  let cursor: { statement: Internals['statement']; rows: Iterator<object, unknown> } | undefined;

  const declaredTypes = (opened: Sqlite.Database, sql: string): string[] => {
    try {
      opened.run(`CREATE TEMP VIEW "sluice result" AS ${sql}`);
      const columns = opened.all(`SELECT type FROM pragma_table_info('sluice result')`);
      return columns.map(({ type }) => (typeof type === 'string' ? type : ''));
    } catch {
      // A view cannot hold some statements, such as EXPLAIN, so they have no declared types.
      return [];
    } finally {
      opened.run('DROP VIEW IF EXISTS temp."sluice result"');
    }
  };

  const operations: ThreadOperations = {
    open({ path, tables, sql, unboundSql, values, now }) {
      Date.now = now === undefined ? realNow : () => now;
      database = new library.Database(path ?? ':memory:', { readOnly: true });
      // This is the only mode in which a WAL can be read without shared memory.
      database.exec('PRAGMA locking_mode = EXCLUSIVE; BEGIN');
      for (const { create, insert, rows } of tables) {
        database.run(create);
        const inserting = database.prepare(insert);
        for (const row of rows) inserting.run(row);
        inserting.finalize();
      }
      const declared = declaredTypes(database, unboundSql);
      database.exec('PRAGMA query_only = true');
      const statement = database.prepare(sql) as Internals['statement'];
      const names = statement._getColumnNames();
      statement._getColumnNames = () => names.map((_, at) => String(at));
      cursor = { statement, rows: statement.iterate(values) };
      return names.map((name, at) => ({ name, declared: declared[at] ?? '' }));
    },

    read(count) {
      const rows: SqliteValue[][] = [];
      for (let next; cursor && rows.length < count && !(next = cursor.rows.next()).done;) {
        const { _ptr: pointer } = cursor.statement;
        rows.push(
          (Object.values(next.value) as SqliteValue[]).map((value, at) =>
            typeof value === 'number' && library._sqlite3_column_type(pointer, at) === integerClass
              ? BigInt(value)
              : value,
          ),
        );
      }
      return rows;
    },

    close() {
      try {
        cursor?.statement.finalize();
      } catch {
        // Finalizing repeats the error of the statement's last step, which has been reported already.
      }
      database?.close();
      cursor = database = undefined;
    },
  };

  port?.on('message', ([name, argument]: [keyof ThreadOperations, never]) => {
    try {
      port.postMessage({ value: operations[name](argument) } satisfies ThreadReply);
    } catch (error) {
      const message = error instanceof Error ? error.message : String(error);
      port.postMessage({
        error: message,
        isRejection: error instanceof library.SQLite3Error,
      } satisfies ThreadReply);
    }
  });
}
