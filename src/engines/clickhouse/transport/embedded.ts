import { createClient, type ClickHouseClient, type ClickHouseClientConfigOptions } from '@clickhouse/client';
import type { ChdbConnection } from 'chdb/connection';
import pLimit from 'p-limit';
import { messageOf, SluiceError } from '../../../base/errors.ts';
import { clickhouseSyntax, quoteName } from '../../../sql/syntax.ts';
import {
  askChangeableSettings,
  wholeReply,
  type ClickHouseChannel,
  type ClickHouseSettings,
  type ClickHouseTransport,
} from './transport.ts';

/** Each statement takes one of Node's four worker threads. One stays free, for files and for stopping the others. */
const limit = pLimit(3);

let openTransports = 0;
let changeable: Promise<ReadonlySet<string>> | undefined;
let stopping: Promise<void> = Promise.resolve();

/**
 * ClickHouse in this process. It runs from the first transport until the last closes, and then removes its
 * temporary folder. Settings stick to a connection, so each channel has its own; one opens in a millisecond.
 *
 * @param path a folder for the data; by default a temporary one
 */
export async function embeddedTransport(
  database: string | undefined,
  path = ':memory:',
): Promise<ClickHouseTransport> {
  const { createChdbConnection, drainPending } = await loadChdb();
  await stopping;
  const connect = (): ChdbConnection => {
    try {
      return createChdbConnection({ path });
    } catch (error) {
      throw new SluiceError('unavailable', `embedded ClickHouse cannot start: ${messageOf(error)}`, {
        cause: error,
      });
    }
  };
  const anchor = connect();
  const channels = new Set<ClickHouseChannel>();
  openTransports++;

  async function withClient<T>(task: (client: ClickHouseClient) => Promise<T>): Promise<T> {
    const client = clientOn(connect());
    return task(client).finally(() => client.close());
  }
  async function administer(query: string): Promise<void> {
    await withClient((client) => client.command({ query }));
  }

  return {
    open(id) {
      const channel: ClickHouseChannel = {
        ...channelOn(connect(), database, () => channels.delete(channel)),
        // chdb takes no query id.
        stop: () => administer(`KILL QUERY WHERE endsWith(Settings['log_comment'], '${id}') ASYNC`),
      };
      channels.add(channel);
      return channel;
    },
    administer,
    changeableSettings: () => (changeable ??= withClient(askChangeableSettings)),
    async close() {
      await Promise.all([...channels].map((channel) => channel.close()));
      if (--openTransports > 0) return anchor.close();
      // The folder goes with the last connection, so nothing may still be running in it.
      await (stopping = drainPending().then(() => anchor.close()));
    },
  };
}

function channelOn(
  connection: ChdbConnection,
  database: string | undefined,
  onClose: () => void,
): Omit<ClickHouseChannel, 'stop'> {
  const client = clientOn(connection);
  // chdb ignores the client's `database`.
  const use = database === undefined ? '' : `USE ${quoteName(database, clickhouseSyntax)}; `;
  return {
    send: (sql, settings, signal) =>
      limit(() => {
        signal.throwIfAborted();
        return wholeReply(client.exec({ query: use + sql, clickhouse_settings: escaped(settings) }));
      }),
    // Through the client, chdb gathers a whole result in memory.
    async stream(sql, settings, format) {
      await limit(() => client.command({ query: `${use}SELECT 1`, clickhouse_settings: escaped(settings) }));
      return (async function* () {
        for await (const chunk of connection.chdb.queryStream(sql, { format })) yield chunk.raw();
      })();
    },
    keepSession() {},
    close() {
      onClose();
      return client.close();
    },
  };
}

/** chdb writes each setting into a `SET` statement, and escapes its quotes but not its backslashes. */
function escaped(settings: ClickHouseSettings): ClickHouseSettings {
  return Object.fromEntries(
    Object.entries(settings).map(([key, value]) => [
      key,
      typeof value === 'string' ? value.replaceAll('\\', '\\\\') : value,
    ]),
  );
}

/** chdb is typed against another copy of the client, whose classes TypeScript takes for different ones. */
function clientOn(connection: ChdbConnection): ClickHouseClient {
  return createClient({ connection } as unknown as ClickHouseClientConfigOptions);
}

async function loadChdb(): Promise<typeof import('chdb/connection') & { drainPending: () => Promise<void> }> {
  try {
    const [connection, root] = await Promise.all([import('chdb/connection'), import('chdb')]);
    return { ...connection, drainPending: root.drainPending };
  } catch (error) {
    throw new SluiceError(
      'unavailable',
      'embedded ClickHouse needs the package chdb, which runs on Linux and macOS: `npm install chdb`. ' +
        `Or start a ClickHouse server and give its URL, as in --clickhouse http://localhost:8123 (${messageOf(error).split('\n')[0]})`,
      { cause: error },
    );
  }
}
