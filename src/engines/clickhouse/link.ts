import type { ClickHouseClient } from '@clickhouse/client';

export type Settings = Readonly<Record<string, string | number>>;

/** The way to one database of a ClickHouse, embedded or over HTTP. */
export interface Link {
  /** @param stateful whether what a statement sets must hold for the next */
  open(stateful: boolean): Channel;
  /** Sends a statement outside the database, and ahead of any queue. */
  administer(sql: string): Promise<void>;
  close(): Promise<void>;
}

/** Sends one statement at a time. Errors are the client's. */
export interface Channel {
  /** The whole reply. Once `signal` has fired, a statement that still waits for its turn is not sent. */
  send(sql: string, settings: Settings, signal: AbortSignal): Promise<Buffer>;
  stream(sql: string, settings: Settings, format: string): Promise<AsyncIterable<Uint8Array>>;
  close(): Promise<void>;
}

export async function wholeReply(reply: ReturnType<ClickHouseClient['exec']>): Promise<Buffer> {
  const chunks: Uint8Array[] = [];
  for await (const chunk of (await reply).stream as AsyncIterable<Uint8Array>) chunks.push(chunk);
  return Buffer.concat(chunks);
}
