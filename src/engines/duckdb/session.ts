import { ResultReturnType, StatementType } from '@duckdb/node-api';
import type { DuckDBConnection, DuckDBPreparedStatement, DuckDBResult } from '@duckdb/node-api';
import { messageOf, SluiceError, type ErrorCode } from '../../base/errors.ts';
import { duckdbSyntax, quoteName } from '../../sql/syntax.ts';
import type { Column, Result, Row, RowStream } from '../../base/values/result.ts';
import { stopOnAbort, type Underway } from '../../base/async/abort.ts';
import type { QueryOptions, StatementOptions } from '../../connectors/connection.ts';
import { reported, type DriverContext } from '../../connectors/driver.ts';
import { outsideError } from '../../connectors/sandbox.ts';
import {
  onlyReadsError,
  readingStatement,
  splitStatements,
  type Statement,
} from '../../connectors/statements.ts';
import { freezeClockSql } from './statements/clock.ts';
import { forSessionOnly, withinFolder } from './statements/confine.ts';
import { installsExtension, outsideDependency, remoteGdalPath } from './isolation.ts';
import { appendValue, columnDefinitions, bindValues } from './load.ts';
import { anchorPaths } from './statements/paths.ts';
import { plainSelect } from './statements/plain-select.ts';
import { columnsOf, rowsOf } from './values.ts';

/** The part of a driver's context that a DuckDB session needs. */
export type DuckDbContext = Pick<DriverContext, 'name' | 'folder' | 'clock' | 'redaction' | 'isolated'> &
  Partial<Pick<DriverContext, 'sandbox'>>;

/** One DuckDB connection, used by one task at a time. */
export class DuckDbSession {
  readonly #connection: DuckDBConnection;
  readonly #context: DuckDbContext;
  readonly #underway: Underway;
  #frozenAt: number | undefined;

  constructor(connection: DuckDBConnection, context: DuckDbContext, underway: Underway) {
    this.#connection = connection;
    this.#context = context;
    this.#underway = underway;
  }

  /** Sets the session's time to the clock's. Returns false if the session is frozen and the clock no longer is. */
  async followClock(): Promise<boolean> {
    const clock = this.#context.clock();
    if (!clock.frozen) return this.#frozenAt === undefined;
    const now = clock.now();
    if (now !== this.#frozenAt) await this.#call({}, () => this.#connection.run(freezeClockSql(clock)));
    this.#frozenAt = now;
    return true;
  }

  /** Runs a script. What it sets ends with the session. */
  async execute(script: string, options: StatementOptions = {}): Promise<void> {
    for (const statement of splitStatements(script, duckdbSyntax)) {
      const local = forSessionOnly(statement.text);
      try {
        await this.executeAsWritten({ ...statement, text: local ?? statement.text }, options);
      } catch (error) {
        if (local === undefined || !/cannot be (re)?set locally/.test(messageOf(error))) throw error;
        // A setting such as `threads` belongs to the whole database, which other tests share.
        if (!this.#context.sandbox) await this.executeAsWritten(statement, options);
      }
    }
  }

  /** Runs one statement, which may change the settings of the whole database. */
  async executeAsWritten(statement: Statement, options: StatementOptions = {}): Promise<void> {
    const { isolated, sandbox, folder } = this.#context;
    if (isolated && installsExtension(statement)) return;
    const sql = sandbox ? withinFolder(statement.text, folder) : statement.text;
    if (sql === undefined) return;
    const run = () => this.#connection.run(this.#bind(sql));
    await reported('duckdb', this.#context, sql, options, () => this.#call(options, run));
  }

  query(sql: string, options: QueryOptions = {}): Promise<Result> {
    return reported('duckdb', this.#context, sql, options, () => this.#read(sql, options));
  }

  async #read(sql: string, options: QueryOptions): Promise<Result> {
    const { maxRows = Infinity, parameters } = options;
    const plain = parameters ? undefined : plainSelect(this.#readOnlySql(sql), maxRows);
    const whole = plain && (await this.#call(options, () => this.#readWhole(plain)));
    if (whole) return whole;

    const result = await this.#prepared(sql, options, (query) =>
      maxRows === Infinity ? query.run() : query.stream(),
    );
    const rows: Row[] = [];
    const columns = columnsOf(result);
    for await (const batch of this.#batches(sql, result, false, options, columns)) {
      if (rows.push(...batch) >= maxRows) return { columns, rows: rows.slice(0, maxRows) };
    }
    return { columns, rows };
  }

  /** Undefined if it does not parse, so that the error comes from the statement as it was written. */
  async #readWhole(select: string): Promise<Result | undefined> {
    const result = await this.#connection.run(select).catch((error: unknown) => {
      if (!messageOf(error).startsWith('Parser Error')) throw error;
    });
    if (!result) return undefined;
    const types = result.columnTypes();
    const columns = columnsOf(result);
    const batches = Array.from({ length: result.chunkCount }, (_, at) =>
      rowsOf(result.getChunk(at), types, false, columns),
    );
    return { columns, rows: batches.flat() };
  }

  async stream(sql: string, options: StatementOptions = {}): Promise<RowStream> {
    const result = await reported('duckdb', this.#context, sql, options, () =>
      this.#prepared(sql, options, (query) => query.stream()),
    );
    return { columns: columnsOf(result), batches: this.#batches(sql, result, true, options) };
  }

  describe(sql: string, options: StatementOptions = {}): Promise<Column[]> {
    return reported('duckdb', this.#context, sql, options, () =>
      this.#prepared(sql, options, async (query) => columnsOf(query)),
    );
  }

  /** Makes a table of the rows, in the session's current database unless it is temporary. */
  async load(table: string, temporary: boolean, rows: RowStream, options: StatementOptions): Promise<void> {
    const create = `CREATE ${temporary ? 'TEMP ' : ''}TABLE ${quoteName(table, duckdbSyntax)}`;
    await this.execute(`${create} (${columnDefinitions(rows.columns)})`, options);
    const appender = await this.#call(options, () =>
      this.#connection.createAppender(table, null, temporary ? 'temp' : null),
    );
    try {
      for await (const batch of rows.batches) {
        await this.#call(options, async () => {
          for (const row of batch) {
            rows.columns.forEach(({ type }, index) => appendValue(appender, row[index] ?? null, type));
            appender.endRow();
          }
        });
      }
      await this.#call(options, async () => appender.flushSync());
    } finally {
      // An appender that is left open would flush into a closed database when it is collected.
      try {
        appender.closeSync();
      } catch {
        // Closing fails only on half a row, which means that another error is already being thrown.
      }
    }
  }

  /** Closing rolls back an open transaction. */
  close(): void {
    this.#connection.closeSync();
  }

  #readOnlySql(sql: string): string {
    return this.#bind(readingStatement(sql, duckdbSyntax));
  }

  #bind(sql: string): string {
    const { name, folder, isolated } = this.#context;
    const remote = isolated ? remoteGdalPath(sql) : undefined;
    if (remote !== undefined) throw outsideError(name, `what ${remote} names`);
    return anchorPaths(sql, folder);
  }

  async #prepared<T>(
    sql: string,
    options: QueryOptions,
    use: (query: DuckDBPreparedStatement) => Promise<T>,
  ): Promise<T> {
    const text = this.#readOnlySql(sql);
    if (/^EXPLAIN\b[^]*\bANALY[SZ]E\b/i.test(text)) throw onlyReadsError('EXPLAIN ANALYZE');
    return this.#call(options, async () => {
      const statements = await this.#connection.extractStatements(text);
      // A PIVOT becomes statements that find its columns, and then the query.
      for (let index = 0; ; index++) {
        const statement = await statements.prepare(index);
        try {
          const type = statement.statementType;
          if (index < statements.count - 1) await statement.run();
          else if (type === StatementType.SELECT || type === StatementType.EXPLAIN)
            return await use(bindValues(statement, options.parameters));
          else throw onlyReadsError(StatementType[type]);
        } finally {
          statement.destroySync();
        }
      }
    });
  }

  async *#batches(
    sql: string,
    result: DuckDBResult,
    keepNaN: boolean,
    { signal, parameters }: QueryOptions,
    columns?: Column[],
  ): AsyncGenerator<Row[]> {
    const types = result.columnTypes();
    for (;;) {
      const chunk = await this.#call({ signal }, () => result.fetchChunk());
      if (!chunk || chunk.rowCount === 0) break;
      yield rowsOf(chunk, types, keepNaN, columns);
    }
    if (result.returnType !== ResultReturnType.INVALID) return;
    // A stream that fails just ends, with no error. Running the query again without streaming raises it.
    await this.#prepared(sql, { signal, parameters }, (query) => query.run());
    throw new SluiceError('query', 'the query failed while its rows were being read');
  }

  #call<T>(options: StatementOptions, native: () => Promise<T>): Promise<T> {
    return this.#underway.run(options.signal, async (signal) => {
      try {
        return await stopOnAbort(native(), signal, () => this.#connection.interrupt());
      } catch (error) {
        throw error instanceof SluiceError ? error : this.#errorOf(messageOf(error));
      }
    });
  }

  #errorOf(message: string): SluiceError {
    const { name, isolated, redaction } = this.#context;
    const need = isolated ? outsideDependency(message) : undefined;
    if (need !== undefined) return outsideError(name, redaction.apply(need));
    // DuckDB quotes the statement cut to a width, where half a secret or half a folder would escape redaction.
    const [summary = ''] = message.replace(/^Failed to extract statements: /, '').split(/\n+LINE \d+:/);
    return new SluiceError('query', redaction.apply(summary).trim(), { code: errorCodeOf(summary) });
  }
}

/** DuckDB's driver gives no error codes, so its own words are all there is to go by. */
function errorCodeOf(message: string): ErrorCode | undefined {
  if (/no files? (match|found)|does not exist|no such file|cannot open/i.test(message)) return 'missing_data';
  return /(Conversion|Invalid Input|Out of Range) Error/.test(message) ? 'bad_value' : undefined;
}
