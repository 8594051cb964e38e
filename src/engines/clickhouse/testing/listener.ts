import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { buffer } from 'node:stream/consumers';
import { createChdbConnection } from 'chdb/connection';

export interface Listener {
  /** `http://127.0.0.1:<port>` */
  readonly url: string;
  /** The databases on the server now. */
  databases(): Promise<string[]>;
  close(): Promise<void>;
}

const notSettings = ['database', 'query', 'query_id', 'session_id'];

/** Enough of ClickHouse's HTTP interface, in front of chdb, to test the driver over real HTTP on loopback. */
export async function startListener(options: { password?: string } = {}): Promise<Listener> {
  const anchor = createChdbConnection({ path: ':memory:' });
  const sessions = new Map<string, typeof anchor>();

  async function run(parameters: URLSearchParams, body: string) {
    const id = parameters.get('session_id');
    const connection = (id && sessions.get(id)) || createChdbConnection({ path: ':memory:' });
    if (id) sessions.set(id, connection);
    try {
      const database = parameters.get('database');
      const use = database ? `USE "${database}"; ` : '';
      const settings = Object.fromEntries([...parameters].filter(([key]) => !notSettings.includes(key)));
      const query = use + [parameters.get('query'), body].filter(Boolean).join('\n');
      return await buffer(
        (await connection.exec({ query, clickhouse_settings: { default_format: 'TSV', ...settings } }))
          .stream,
      );
    } finally {
      if (!id) await connection.close();
    }
  }

  const server = createServer((request, response) => {
    const url = new URL(request.url!, 'http://127.0.0.1');
    const fail = (status: number, code: string, type: string, message: string) =>
      response
        .writeHead(status, { 'X-ClickHouse-Exception-Code': code })
        .end(`Code: ${code}. DB::Exception: ${message.trim()} (${type}) (version chdb)`);
    const credentials = Buffer.from(request.headers.authorization?.split(' ')[1] ?? '', 'base64').toString();
    if (url.pathname === '/ping') return void response.end('Ok.\n');
    if (options.password !== undefined && credentials !== `default:${options.password}`) {
      return void fail(403, '516', 'AUTHENTICATION_FAILED', 'Authentication failed: password is incorrect.');
    }
    buffer(request)
      .then((body) => run(url.searchParams, body.toString()))
      .then(
        (reply) => response.end(reply),
        (error) => fail(500, error.code ?? '1001', error.type ?? 'STD_EXCEPTION', error.message),
      );
  });
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));

  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    databases: async () => (await run(new URLSearchParams(), 'SHOW DATABASES')).toString().trim().split('\n'),
    async close() {
      server.closeAllConnections();
      await new Promise((resolve) => server.close(resolve));
      for (const connection of [...sessions.values(), anchor]) await connection.close();
    },
  };
}
