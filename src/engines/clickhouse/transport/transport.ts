import type { ClickHouseClient } from '@clickhouse/client';

export type ClickHouseSettings = Readonly<Record<string, string | number>>;

/** Carries statements to one database of a ClickHouse, which is embedded or reached over HTTP. */
export interface ClickHouseTransport {
  /** @param id the end of the `log_comment` of each statement on the channel */
  open(id: string): ClickHouseChannel;
  /** Sends a statement outside the database, and ahead of any queue. */
  administer(sql: string): Promise<void>;
  /** The settings that this version of ClickHouse has, and that this user may change. */
  changeableSettings(): Promise<ReadonlySet<string>>;
  close(): Promise<void>;
}

/** Sends one statement at a time. It throws the client's own errors. */
export interface ClickHouseChannel {
  /** The whole reply. Once `signal` has fired, a statement that still waits for its turn is not sent. */
  send(sql: string, settings: ClickHouseSettings, signal: AbortSignal): Promise<Buffer>;
  stream(sql: string, settings: ClickHouseSettings, format: string): Promise<AsyncIterable<Uint8Array>>;
  /** From now on, statements share a session on the server, and fail if the server has lost it. */
  keepSession(): void;
  /** Asks the server to stop the statement that is running. */
  stop(): Promise<void>;
  close(): Promise<void>;
}

export async function wholeReply(reply: ReturnType<ClickHouseClient['exec']>): Promise<Buffer> {
  const chunks: Uint8Array[] = [];
  for await (const chunk of (await reply).stream as AsyncIterable<Uint8Array>) chunks.push(chunk);
  return Buffer.concat(chunks);
}

/** Asks the server what `changeableSettings` gives. A user with `readonly = 1` may change next to nothing. */
export async function askChangeableSettings(client: ClickHouseClient): Promise<ReadonlySet<string>> {
  const query = 'SELECT name FROM system.settings WHERE NOT readonly FORMAT TabSeparated';
  try {
    // A query on a system table fails while the query cache is on.
    const reply = await wholeReply(client.exec({ query, clickhouse_settings: { use_query_cache: 0 } }));
    return new Set(reply.toString().split('\n'));
  } catch (error) {
    if (error instanceof Error && 'type' in error && error.type === 'READONLY') return new Set();
    throw error;
  }
}
