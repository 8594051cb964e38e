import { randomUUID } from 'node:crypto';
import { ClickHouseLogLevel, createClient } from '@clickhouse/client';
import { Slots } from '../../base/async/slots.ts';
import type { Address } from './address.ts';
import { wholeReply, type Link, type Settings } from './link.ts';

const statementsAtOnce = 8;
const administerTimeoutMs = 30_000;
/** A build is silent for hours. Its own timeout ends it. */
const longestSilenceMs = 2 ** 31 - 1;

export function httpLink(address: Address, database: string | undefined): Link {
  const shared = { ...address, application: 'sluice', log: { level: ClickHouseLogLevel.OFF } };
  const admin = createClient({ ...shared, request_timeout: administerTimeoutMs });
  const client = createClient({
    ...shared,
    ...(database !== undefined && { database }),
    request_timeout: longestSilenceMs,
    max_open_connections: 64,
  });
  const slots = new Slots(statementsAtOnce);

  return {
    open(stateful) {
      const session = stateful ? { session_id: randomUUID() } : {};
      // The server holds its reply until the statement ends, so an error never arrives in the middle of rows.
      const exec = (query: string, settings: Settings) =>
        client.exec({ query, clickhouse_settings: { ...settings, wait_end_of_query: 1 }, ...session });
      return {
        send: (sql, settings, signal) =>
          slots.run(() => {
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
