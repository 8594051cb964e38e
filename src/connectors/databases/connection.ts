import { STATUS_CODES } from 'node:http';
import { closedError } from '../../base/async/abort.ts';
import { SluiceError, messageOf } from '../../base/errors.ts';
import { didYouMean } from '../../base/text/nearest.ts';
import type { Syntax } from '../../sql/syntax.ts';
import type { Column, Result, Row, RowOrder, RowStream } from '../../base/values/result.ts';
import type { Connection, QueryOptions, StreamOptions } from '../connection.ts';
import { reported, type DriverContext } from '../driver.ts';
import { finiteOrNull } from '../exact-values.ts';
import { rowOrderOf } from '../row-order.ts';
import type { ExportedFiles, Exporter } from '../data-files.ts';
import { isMeasured, typeMeasurer } from './measured-types.ts';
import { mapLeaves, spool } from './spool.ts';
import { readOnlyStatement } from '../statements.ts';
import { canonicalKey, ConnectorSettings } from '../config/settings.ts';
import { QueryTransfer, cleanUpQuietly } from './transfer.ts';
import type { DatabaseClient, DatabaseQuery, DatabaseVendor } from './vendor.ts';

const pageRows = 10_000;

/** A connection to an outside database. It connects at the first query, since a model may bring its own settings. */
export class DatabaseConnection implements Connection, Exporter {
  readonly name: string;
  readonly syntax: Syntax;
  readonly #vendor: DatabaseVendor;
  readonly #context: DriverContext;
  readonly #clients = new Map<string, Promise<DatabaseClient>>();
  readonly #transfers = new Set<QueryTransfer>();
  #closed = false;

  constructor(vendor: DatabaseVendor, context: DriverContext) {
    this.name = context.name;
    this.syntax = vendor.syntax;
    this.#vendor = vendor;
    this.#context = context;
  }

  query(sql: string, options: QueryOptions = {}): Promise<Result> {
    const { maxRows = Infinity } = options;
    return this.#run(sql, options, async (client, query, transfer) => {
      const { columns, batches } = await begin(client, query, transfer);
      const rows: Row[] = [];
      for await (const batch of batches) {
        for (const row of batch.slice(0, maxRows - rows.length)) rows.push(mapLeaves(row, finite) as Row);
        if (rows.length >= maxRows) break;
      }
      await transfer.end();
      const measure = typeMeasurer(columns);
      measure.see(rows);
      return { columns: measure.columns(), rows };
    });
  }

  stream(sql: string, options: StreamOptions = {}): Promise<RowStream> {
    return this.#run(sql, options, async (client, query, transfer) => {
      const direct = await begin(client, { ...query, feedsModel: true }, transfer);
      const { columns, batches } = direct.columns.some(({ type }) => isMeasured(type))
        ? await transfer.step(async () => spool(direct, await transfer.folder()))
        : direct;
      async function* thenEnd(): AsyncGenerator<readonly Row[]> {
        const iterator = batches[Symbol.asyncIterator]();
        const read = () => transfer.step(() => iterator.next());
        try {
          for (let next = await read(); !next.done; next = await read()) yield next.value;
        } finally {
          if (!transfer.signal.aborted) await transfer.end();
        }
      }
      return { columns, batches: thenEnd() };
    });
  }

  async exportRows(sql: string, options: StreamOptions = {}): Promise<ExportedFiles | undefined> {
    if (!this.#vendor.exportsRows) return undefined;
    return this.#run(sql, options, async (client, query, transfer) => {
      const files = await client.exportRows?.(query, await transfer.folder());
      if (!files) await transfer.end();
      return files && { ...files, release: () => transfer.end() };
    });
  }

  async orderOf(sql: string, columns: readonly Column[]): Promise<RowOrder> {
    return rowOrderOf(sql, columns, this.syntax);
  }

  async close(): Promise<void> {
    this.#closed = true;
    await Promise.all([...this.#transfers].map((transfer) => transfer.cancel(closedError())));
    const clients = [...this.#clients.values()];
    this.#clients.clear();
    await Promise.all(clients.map((client) => cleanUpQuietly(async () => (await client).close())));
  }

  async #run<T>(
    text: string,
    options: QueryOptions & StreamOptions,
    read: (client: DatabaseClient, query: DatabaseQuery, transfer: QueryTransfer) => Promise<T>,
  ): Promise<T> {
    if (this.#closed) throw closedError();
    const sql = readOnlyStatement(text, this.syntax);
    const { properties = {} } = options;
    const settings = this.#settingsFor(properties);
    return reported(this.#vendor.driver, this.#context, sql, options, async () => {
      const transfer = new QueryTransfer(options.signal, (error) => this.#explain(error));
      this.#transfers.add(transfer);
      transfer.atEnd(() => this.#transfers.delete(transfer));
      const client = await transfer.step(() => this.#client(JSON.stringify(properties), settings));
      const query = {
        sql,
        parameters: options.parameters,
        pageRows: Math.max(1, Math.min(options.maxRows ?? pageRows, pageRows)),
        maxRows: options.maxRows,
        signal: transfer.signal,
      };
      return transfer.step(() => read(client, query, transfer));
    });
  }

  #settingsFor(properties: Readonly<Record<string, unknown>>): ConnectorSettings {
    const { modelSettings, syntax } = this.#vendor;
    const stray = Object.keys(properties).find((key) => !modelSettings.includes(canonicalKey(key)));
    if (stray !== undefined) {
      const hint = didYouMean(stray, modelSettings);
      throw new SluiceError('project', `a model that reads ${syntax.name} takes no \`${stray}\`${hint}`);
    }
    return new ConnectorSettings(this.#context.settings, this.#context).with(properties);
  }

  #client(key: string, settings: ConnectorSettings): Promise<DatabaseClient> {
    const client = this.#clients.get(key) ?? this.#vendor.client(settings);
    this.#clients.set(key, client);
    client.catch(() => this.#clients.delete(key));
    return client;
  }

  /** The vendor's error is not kept as the cause: it may hold the request, with its credentials. */
  #explain(error: unknown): SluiceError {
    if (error instanceof SluiceError) return error;
    const message = this.#context.redaction.apply(describeDatabaseFailure(error));
    if (this.#vendor.isStatementError(error)) return new SluiceError('query', message);
    return new SluiceError('unavailable', `the connector "${this.name}" (${this.syntax.name}): ${message}`);
  }
}

/** Waits for the first page, which has the columns. */
async function begin(
  client: DatabaseClient,
  query: DatabaseQuery,
  transfer: QueryTransfer,
): Promise<RowStream> {
  const pages = client.pages(query);
  transfer.atEnd(() => pages.return());
  let page = await pages.next();
  async function* batches(): AsyncGenerator<readonly Row[]> {
    for (; !page.done; page = await pages.next()) if (page.value.rows.length > 0) yield page.value.rows;
    // Ending the transfer closes the generator, which must not pass for the last page.
    query.signal.throwIfAborted();
  }
  return { columns: page.value?.columns ?? [], batches: batches() };
}

const finite = (leaf: unknown): unknown => (typeof leaf === 'number' ? finiteOrNull(leaf) : leaf);

/** Why a vendor's library failed, in the words that a model's default `retry` looks for. */
function describeDatabaseFailure(error: unknown): string {
  const message = ownMessage(error);
  if (message.includes('ECONNREFUSED')) return `Connection refused (${message})`;
  return /ETIMEDOUT|timeout expired/.test(message) ? `Timeout (${message})` : message;
}

function ownMessage(error: unknown): string {
  // A host with several addresses fails with an error for each, and no message of its own.
  if (error instanceof AggregateError && !error.message) return error.errors.map(messageOf).join('; ');
  // AWS's SDK reports a gateway's error page as a fault in its JSON.
  const status = (error as { $response?: { statusCode?: number } }).$response?.statusCode;
  if (error instanceof SyntaxError && status) {
    return `it answered ${status} ${STATUS_CODES[status] ?? ''}, and not in JSON`;
  }
  return messageOf(error) || String((error as NodeJS.ErrnoException).code);
}
