import type { ClickHouseClient } from '@clickhouse/client';
import pLimit from 'p-limit';
import type { ClickHouseAddress } from './address.ts';
import { ClickHouseHosts } from './hosts.ts';
import {
  askChangeableSettings,
  wholeReply,
  type ClickHouseChannel,
  type ClickHouseSettings,
  type ClickHouseTransport,
} from './transport.ts';

const statementsAtOnce = 8;

export function httpTransport(address: ClickHouseAddress, database: string | undefined): ClickHouseTransport {
  const hosts = new ClickHouseHosts(address, database);
  const limit = pLimit(statementsAtOnce);
  let changeable: Promise<ReadonlySet<string>> | undefined;

  const changeableSettings = (): Promise<ReadonlySet<string>> =>
    (changeable ??= hosts
      .use(({ admin }) => askChangeableSettings(admin))
      .catch((error: unknown) => {
        changeable = undefined;
        throw error;
      }));

  const administer = (query: string, settings: ClickHouseSettings = {}, queryId?: string): Promise<void> =>
    hosts.use(async ({ admin }) => {
      const clickhouse_settings = { ...settings, wait_end_of_query: 1 } as const;
      await admin.command({ query, clickhouse_settings, ...(queryId && { query_id: queryId }) });
    });

  /** `KILL QUERY` needs a grant on `system.processes`, but any user may replace a query of their own. */
  const stop = async (queryId: string): Promise<void> =>
    (await changeableSettings()).has('replace_running_query')
      ? administer('SELECT 1', { replace_running_query: 1 }, queryId)
      : administer(`KILL QUERY WHERE query_id = '${queryId}' ASYNC`);

  function open(id: string): ClickHouseChannel {
    const closing = new AbortController();
    let statements = 0;
    let session: 'none' | 'wanted' | 'begun' = 'none';

    const exec = (query: string, settings: ClickHouseSettings): ReturnType<ClickHouseClient['exec']> => {
      const request = {
        query,
        query_id: `${id}-${++statements}`,
        abort_signal: closing.signal,
        // The server holds its reply until the statement ends, so an error never arrives in the middle of rows.
        clickhouse_settings: {
          ...settings,
          wait_end_of_query: 1,
          ...(session === 'begun' && { session_check: 1 as const }),
        },
        ...(session !== 'none' && { session_id: id }),
      } as const;
      if (session === 'wanted') session = 'begun';
      return hosts.use(({ client }) => client.exec(request));
    };
    return {
      send: (sql, settings, signal) =>
        limit(() => {
          signal.throwIfAborted();
          return wholeReply(exec(sql, settings));
        }),
      stream: async (sql, settings, format) =>
        (await exec(sql, { ...settings, default_format: format })).stream,
      keepSession() {
        if (session === 'none') session = 'wanted';
      },
      stop: () => stop(`${id}-${statements}`),
      close: async () => closing.abort(),
    };
  }

  return { open, administer: (sql) => administer(sql), changeableSettings, close: () => hosts.close() };
}
