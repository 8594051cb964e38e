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
import { only, parseSettings, type SettingsFor } from './settings.ts';
import { columnsOf, readBatches, readResult, type NativeColumn } from './values/row-binary.ts';

/** How long a killed statement may take to stop, before it is left behind. */
const killGraceMs = 2000;

/** Statements whose effect only a session on the server can hold. */
const needsServerSession =
  /^(CREATE\s+(OR\s+REPLACE\s+)?TEMPORARY|SET\s+(?!\w+\s*=)|SET\s+(param_|profile\b))/i;

/** What the sessions of one ClickHouse connector share. It has one of these for queries, and one for builds. */
export interface ConnectedServer {
  readonly transport: ClickHouseTransport;
  readonly binding: StatementBinding;
  readonly settings: SettingsFor;
  readonly context: Pick<DriverContext, 'name' | 'clock' | 'redaction'>;
  readonly underway: Underway;
}

/** Statements that run one after another. Once it has run a `query`, a session can only read. */
export class ClickHouseSession {
  readonly #server: ConnectedServer;
  readonly #channel: ClickHouseChannel;
  readonly #id = randomUUID();
  /** What an author's `SET` has changed. Undefined stands for the server's default. */
  readonly #authored = new Map<string, string | undefined>();

  constructor(server: ConnectedServer) {
    this.#server = server;
    this.#channel = server.transport.open(this.#id);
  }

  async execute(script: string, options: StatementOptions = {}): Promise<void> {
    for (const { text, verb } of splitStatements(script, clickhouseSyntax)) {
      const isKeptThere = needsServerSession.test(text);
      if (isKeptThere) this.#channel.keepSession();
      await this.#reported(text, options, () => this.#send(this.#bind(text), {}, options));
      const assigned = verb === 'SET' && !isKeptThere ? parseSettings(text.slice(verb.length)) : undefined;
      for (const [name, value] of Object.entries(assigned ?? {}))
        this.#authored.set(name, /^default$/i.test(value) ? undefined : value);
    }
  }

  /** `values` is data in the Values format, so it is neither split nor rewritten. */
  async insert(table: string, values: string, options: StatementOptions): Promise<void> {
    await this.#send(`INSERT INTO ${table} FORMAT Values ${values}`, { precise_float_parsing: 1 }, options);
  }

  query(sql: string, options: QueryOptions = {}): Promise<Result> {
    return this.#reported(sql, options, async () => {
      const text = this.#readOnlySql(sql);
      if (options.maxRows === undefined) return this.#read(text, { readonly: 2 }, options);
      const cap = Math.max(options.maxRows, 1);
      const changeable = await this.#call(options, () => this.#server.transport.changeableSettings());
      // The cap by settings leaves the query as it is. It would undo the project's own, and the query cache refuses it.
      const takesCap =
        changeable.has('max_result_rows') &&
        changeable.has('result_overflow_mode') &&
        !Object.keys(this.#server.settings(changeable)).some((name) => name.startsWith('max_result_')) &&
        !/\buse_query_cache\b/.test(text);
      if (takesCap)
        return this.#read(
          text,
          { max_result_rows: cap, result_overflow_mode: 'break', readonly: 2 },
          options,
        );
      const limited = /^(SELECT|WITH|FROM|\()/i.test(text)
        ? `SELECT * FROM (\n${text}\n) LIMIT ${cap}`
        : text;
      return this.#read(limited, { readonly: 2 }, options);
    });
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
    const chunks = await this.#call(options, async () =>
      this.#channel.stream(sql, await this.#settings({}), 'RowBinary'),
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
    const reply = await this.#call(options, async (signal) => {
      const all = { ...(await this.#settings(settings)), default_format: 'RowBinaryWithNamesAndTypes' };
      return this.#channel.send(sql, all, signal);
    });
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

  #send(sql: string, settings: ClickHouseSettings, options: StatementOptions): Promise<Buffer> {
    return this.#call(options, async (signal) =>
      this.#channel.send(sql, await this.#settings(settings), signal),
    );
  }

  async #settings(own: ClickHouseSettings): Promise<ClickHouseSettings> {
    const { transport, settings, context } = this.#server;
    const changeable = await transport.changeableSettings();
    const all = { ...settings(changeable) };
    for (const [name, value] of this.#authored) {
      if (value === undefined) delete all[name];
      else all[name] = value;
    }
    // A cached answer could be older than the table, so the query cache is always off.
    const comment = `${clockComment(context.clock())} ${this.#id}`;
    return { ...all, ...only(changeable, { log_comment: comment, use_query_cache: 0, ...own }) };
  }

  #reported<T>(sql: string, options: StatementOptions, run: () => Promise<T>): Promise<T> {
    return reported('clickhouse', this.#server.context, sql, options, run);
  }

  /** Dropping the request would leave the statement running, so an abort kills it. */
  #call<T>(options: StatementOptions, send: (signal: AbortSignal) => Promise<T>): Promise<T> {
    const { underway } = this.#server;
    let killing: Promise<void> | undefined;
    const kill = (): void => {
      killing ??= this.#channel
        .stop()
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
  task: (session: ClickHouseSession) => Promise<T>,
): Promise<T> {
  const session = new ClickHouseSession(server);
  try {
    return await task(session);
  } finally {
    await session.close();
  }
}
