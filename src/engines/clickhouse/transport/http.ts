import { randomUUID } from 'node:crypto';
import { ClickHouseLogLevel, createClient } from '@clickhouse/client';
import pLimit from 'p-limit';
import type { ClickHouseAddress } from './address.ts';
import { wholeReply, type ClickHouseTransport, type ClickHouseSettings } from './transport.ts';

const statementsAtOnce = 8;
const administerTimeoutMs = 30_000;
/** A build may send nothing for hours, so only the model's own timeout ends it. */
const longestSilenceMs = 2 ** 31 - 1;

export function httpTransport(address: ClickHouseAddress, database: string | undefined): ClickHouseTransport {
  const shared = { ...address, application: 'sluice', log: { level: ClickHouseLogLevel.OFF } };
  const admin = createClient({ ...shared, request_timeout: administerTimeoutMs });
  const client = createClient({
    ...shared,
    ...(database !== undefined && { database }),
    request_timeout: longestSilenceMs,
    max_open_connections: 64,
  });
  const limit = pLimit(statementsAtOnce);

  return {
    open(stateful) {
      const session = stateful ? { session_id: randomUUID() } : {};
      // The server holds its reply until the statement ends, so an error never arrives in the middle of rows.
      const exec = (query: string, settings: ClickHouseSettings) =>
        client.exec({ query, clickhouse_settings: { ...settings, wait_end_of_query: 1 }, ...session });
      return {
        send: (sql, settings, signal) =>
          limit(() => {
            signal.throwIfAborted();
            return wholeReply(exec(sql, settings));
          }),
        stream: async (sql, settings, format) =>
          (await exec(sql, { ...settings, default_format: format })).stream,
        close: async () => {},
      };
    },
    async administer(query) {
      await admin.command({ query, clickhouse_settings: { wait_end_of_query: 1 } });
    },
    async close() {
      await Promise.all([client.close(), admin.close()]);
    },
  };
}
