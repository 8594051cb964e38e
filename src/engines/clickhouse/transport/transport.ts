import type { ClickHouseClient } from '@clickhouse/client';

export type ClickHouseSettings = Readonly<Record<string, string | number>>;

/** Carries statements to one database of a ClickHouse, which is embedded or reached over HTTP. */
export interface ClickHouseTransport {
  /** @param stateful whether what a statement sets must hold for the next */
  open(stateful: boolean): ClickHouseChannel;
  /** Sends a statement outside the database, and ahead of any queue. */
  administer(sql: string): Promise<void>;
  close(): Promise<void>;
}

/** Sends one statement at a time. It throws the client's own errors. */
export interface ClickHouseChannel {
  /** The whole reply. Once `signal` has fired, a statement that still waits for its turn is not sent. */
  send(sql: string, settings: ClickHouseSettings, signal: AbortSignal): Promise<Buffer>;
  stream(sql: string, settings: ClickHouseSettings, format: string): Promise<AsyncIterable<Uint8Array>>;
  close(): Promise<void>;
}

export async function wholeReply(reply: ReturnType<ClickHouseClient['exec']>): Promise<Buffer> {
  const chunks: Uint8Array[] = [];
  for await (const chunk of (await reply).stream as AsyncIterable<Uint8Array>) chunks.push(chunk);
  return Buffer.concat(chunks);
}
