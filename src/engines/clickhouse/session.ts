import { randomUUID } from 'node:crypto';
import { SluiceError } from '../../base/errors.ts';
import { clickhouseSyntax } from '../../sql/syntax.ts';
import { isKeyword, significantTokens } from '../../sql/tokens.ts';
import { toText, type Result, type Row, type RowStream } from '../../base/values/result.ts';
import { stopOnAbort, throwIfAborted, untilAborted, type Underway } from '../../base/async/abort.ts';
import type { QueryOptions, StatementOptions } from '../../connectors/connection.ts';
import { reported, type DriverContext } from '../../connectors/driver.ts';
import { onlyReadsError, readingStatement, splitStatements } from '../../connectors/statements.ts';
import { clockComment } from './statements/clock.ts';
import { clickhouseError } from './errors.ts';
import type { ClickHouseChannel, ClickHouseTransport, ClickHouseSettings } from './transport/transport.ts';
import { bindStatement, type StatementBinding } from './statements/rewrite.ts';
import { columnsOf, readBatches, readResult, type NativeColumn } from './values/row-binary.ts';

/** How long a killed statement may take to stop, before it is left behind. */
const killGraceMs = 2000;

export interface ConnectedServer {
  readonly transport: ClickHouseTransport;
  readonly binding: StatementBinding;
  readonly settings: ClickHouseSettings;
  readonly context: Pick<DriverContext, 'name' | 'clock' | 'redaction'>;
  readonly underway: Underway;
}

/** Statements that run one after another. Once it has run a `query`, a session can only read. */
export class ClickHouseSession {
  readonly #server: ConnectedServer;
  readonly #channel: ClickHouseChannel;
  readonly #stateful: boolean;
  readonly #id = randomUUID();
  #hasSettings = false;

  /** @param stateful whether an author's SET and temporary tables must hold for later statements */
  constructor(server: ConnectedServer, stateful: boolean) {
    this.#server = server;
    this.#stateful = stateful;
    this.#channel = server.transport.open(stateful);
  }

  async execute(script: string, options: StatementOptions = {}): Promise<void> {
    for (const { text } of splitStatements(script, clickhouseSyntax)) {
      await this.#reported(text, options, () => this.#send(this.#bind(text), {}, options));
    }
  }

  /** `values` is data in the Values format, so it is neither split nor rewritten. */
  async insert(table: string, values: string, options: StatementOptions): Promise<void> {
    await this.#send(`INSERT INTO ${table} FORMAT Values ${values}`, { precise_float_parsing: 1 }, options);
  }

  query(sql: string, options: QueryOptions = {}): Promise<Result> {
    const { maxRows } = options;
    const cap: ClickHouseSettings =
      maxRows === undefined ? {} : { max_result_rows: Math.max(maxRows, 1), result_overflow_mode: 'break' };
    return this.#reported(sql, options, () =>
      this.#read(this.#readOnlySql(sql), { ...cap, readonly: 2 }, options),
    );
  }

  describe(sql: string, options: StatementOptions = {}): Promise<NativeColumn[]> {
    return this.#reported(sql, options, async () => {
      const { rows } = await this.#read(`DESCRIBE (\n${this.#readOnlySql(sql)}\n)`, {}, options);
      return rows.map(([name, type]) => ({ name: toText(name ?? ''), typeName: toText(type ?? '') }));
    });
  }

  async stream(sql: string, options: StatementOptions = {}): Promise<RowStream> {
    const native = await this.describe(sql, options);
    return { columns: columnsOf(native), batches: this.#batches(this.#readOnlySql(sql), native, options) };
  }

  close(): Promise<void> {
    return this.#channel.close();
  }

  async *#batches(
    sql: string,
    native: readonly NativeColumn[],
    options: StatementOptions,
  ): AsyncGenerator<Row[]> {
    const chunks = await this.#call(options, () =>
      this.#channel.stream(sql, this.#settings({}), 'RowBinary'),
    );
    const batches = readBatches(chunks, native);
    try {
      for (;;) {
        const next = await this.#call(options, () => batches.next());
        if (next.done) return;
        yield next.value;
      }
    } finally {
      await batches.return(undefined);
    }
  }

  async #read(sql: string, settings: ClickHouseSettings, options: QueryOptions): Promise<Result> {
    const reply = await this.#send(
      sql,
      { ...settings, default_format: 'RowBinaryWithNamesAndTypes' },
      options,
    );
    return readResult(reply, options.maxRows);
  }

  #readOnlySql(sql: string): string {
    const text = readingStatement(sql, clickhouseSyntax);
    const tokens = significantTokens(text, clickhouseSyntax);
    if (tokens.some((token, at) => isKeyword(token, 'INTO') && isKeyword(tokens[at + 1], 'OUTFILE'))) {
      throw onlyReadsError('INTO OUTFILE');
    }
    if (
      isKeyword(tokens.at(-2), 'FORMAT') &&
      /^(JSON|CSV|TSV|Tab|Pretty|Values|Vertical|Parquet|Null)/.test(tokens.at(-1)?.text ?? '')
    ) {
      throw new SluiceError('query', 'a query gives rows, so it takes no FORMAT');
    }
    return this.#bind(text);
  }

  #bind(sql: string): string {
    return bindStatement(sql, this.#server.binding, this.#server.context.clock().frozen);
  }

  async #send(sql: string, settings: ClickHouseSettings, options: StatementOptions): Promise<Buffer> {
    if (this.#stateful && !this.#hasSettings) {
      // The settings are sent once, because sending them with each statement would undo an author's SET.
      const assignments = Object.entries(this.#server.settings).map(
        ([key, value]) => `${key} = ${typeof value === 'string' ? `'${value}'` : value}`,
      );
      await this.#call(options, (signal) => this.#channel.send(`SET ${assignments.join(', ')}`, {}, signal));
      this.#hasSettings = true;
    }
    return this.#call(options, (signal) => this.#channel.send(sql, this.#settings(settings), signal));
  }

  #settings(own: ClickHouseSettings): ClickHouseSettings {
    const comment = `${clockComment(this.#server.context.clock())} ${this.#id}`;
    return { ...(!this.#stateful && this.#server.settings), log_comment: comment, ...own };
  }

  #reported<T>(sql: string, options: StatementOptions, run: () => Promise<T>): Promise<T> {
    return reported('clickhouse', this.#server.context, sql, options, run);
  }

  /** Dropping the request would leave the statement running, so an abort kills it. */
  #call<T>(options: StatementOptions, send: (signal: AbortSignal) => Promise<T>): Promise<T> {
    const { transport, underway } = this.#server;
    let killing: Promise<void> | undefined;
    const kill = (): void => {
      killing ??= transport
        .administer(`KILL QUERY WHERE endsWith(Settings['log_comment'], '${this.#id}') ASYNC`)
        .catch(() => {})
        .finally(() => (killing = undefined));
    };
    return underway.run(options.signal, async (signal) => {
      const work = stopOnAbort(send(signal), signal, kill);
      try {
        return await untilAborted(work, signal);
      } catch (error) {
        if (signal.aborted) await untilAborted(work, AbortSignal.timeout(killGraceMs)).catch(() => {});
        await killing;
        throwIfAborted(signal);
        throw clickhouseError(error, this.#server.context);
      }
    });
  }
}

export async function inSession<T>(
  server: ConnectedServer,
  stateful: boolean,
  task: (session: ClickHouseSession) => Promise<T>,
): Promise<T> {
  const session = new ClickHouseSession(server, stateful);
  try {
    return await task(session);
  } finally {
    await session.close();
  }
}
