// What may stand between Sluice and a ClickHouse server. Each listens on loopback until the test ends.
import { once } from 'node:events';
import { createServer as createHttpServer, type IncomingMessage, type ServerResponse } from 'node:http';
import { connect, createServer, type AddressInfo, type Server, type Socket } from 'node:net';
import { text } from 'node:stream/consumers';
import { createServer as createTlsServer } from 'node:tls';
import { onTestFinished } from 'vitest';
import { selfSigned } from '../stores/certificate.ts';
import type { TestServer } from './server.ts';

async function listen(front: Server): Promise<number> {
  await once(front.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void front.close());
  return (front.address() as AddressInfo).port;
}

function relay(client: Socket, { httpPort }: TestServer): void {
  const server = connect(httpPort, '127.0.0.1');
  client.on('error', () => {}).on('close', () => server.destroy());
  server.on('error', () => {}).on('close', () => client.end());
  client.pipe(server).pipe(client);
}

/** Speaks only TLS, with a certificate that nobody has signed. */
export function tlsFront(server: TestServer): Promise<number> {
  return listen(createTlsServer(selfSigned(), (client) => relay(client, server)));
}

/** Cuts a connection that has been silent for so long, as a load balancer does. */
export function impatientFront(server: TestServer, idleMs: number): Promise<number> {
  return listen(
    createServer((client) =>
      relay(
        client.setTimeout(idleMs, () => client.destroy()),
        server,
      ),
    ),
  );
}

/** A port on which nothing listens. */
export async function closedPort(): Promise<number> {
  const front = createServer();
  const port = await listen(front);
  await once(front.close(), 'close');
  return port;
}

/** Passes on the statement that `change` gives, with the parameters as it leaves them. */
export function changingFront(
  server: TestServer,
  change: (sql: string, parameters: URLSearchParams) => string,
): Promise<number> {
  async function pass(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const url = new URL(request.url!, server.url);
    const body = change(await text(request), url.searchParams);
    const reply = await fetch(url, {
      method: 'POST',
      body,
      headers: { authorization: request.headers.authorization! },
    });
    response.writeHead(reply.status).end(Buffer.from(await reply.arrayBuffer()));
  }
  return listen(createHttpServer((request, response) => void pass(request, response)));
}

/**
 * Stands in for the cluster `main`, since the listeners have none. Its statements run on plain tables of the
 * one server, and rows that go to a staging table arrive there only once `SYSTEM SYNC REPLICA` asks for them.
 */
export function laggingCluster(server: TestServer): Promise<number> {
  let held: string | undefined;
  return changingFront(server, (given) => {
    const sql = given
      .replace(' ON CLUSTER "main"', '')
      .replace(/Replicated(\w*MergeTree)(?:(\()'[^']*', '[^']*', )?/, '$1$2')
      .replace(
        'engine, database FROM',
        "replaceRegexpOne(engine, '^.*MergeTree', 'Replicated\\\\0'), database FROM",
      )
      .replace(
        /Distributed\('main', ('\w+'), '(\w+)'.*/,
        (_, database, table) => `Merge(${database}, '^${table}$')`,
      )
      .replace(/cluster\('main', currentDatabase\(\), '(\w+)'\)/, '$1')
      .replace(/^INSERT INTO "(\w+)"/, 'INSERT INTO "$1_local"');
    if (sql.startsWith('INSERT INTO "__sluice_staged')) held = sql;
    else if (!sql.startsWith('SYSTEM SYNC REPLICA')) return sql;
    else if (sql.includes('__sluice_staged')) return held!;
    return 'SELECT 1';
  });
}
