// Stands between Rill and a Druid that others share. Rill asks for tables by the project's names, and Druid gets
// the same statements with the names of the test's own tables.
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { createServer, type IncomingMessage } from 'node:http';
import type { AddressInfo } from 'node:net';
import { unescape } from 'node:querystring';
import { text } from 'node:stream/consumers';
import { messageOf } from '../../../../src/base/index.ts';

export interface DruidFront {
  /** Its password is new in each run, since the front holds the login to the real server. */
  readonly dsn: string;
  close(): Promise<void>;
}

const sqlPath = '/druid/v2/sql';
const basic = (login: string) => `Basic ${Buffer.from(login).toString('base64')}`;

export async function startDruidFront(
  url: string,
  confine: (sql: string) => Promise<string>,
): Promise<DruidFront> {
  const { origin, pathname, username, password } = new URL(url);
  const druid = origin + pathname.replace(/(\/druid\/v2\/sql.*|\/)$/, '');
  const headers = {
    'content-type': 'application/json',
    ...(username && { authorization: basic(unescape(`${username}:${password}`)) }),
  };
  const login = `rill:${randomUUID()}`;

  async function forward(request: IncomingMessage): Promise<Response> {
    const { method, url: path = '' } = request;
    if (method === 'GET' && /^\/status(\/health)?$/.test(path)) return fetch(druid + path, { headers });
    if (request.headers.authorization !== basic(login)) return new Response(null, { status: 401 });
    if (method !== 'POST' || path !== sqlPath) return new Response(null, { status: 404 });
    const asked = JSON.parse(await text(request)) as { query: string };
    const body = JSON.stringify({ ...asked, query: await confine(asked.query) });
    return fetch(druid + sqlPath, { method, headers, body });
  }

  const server = createServer((request, response) => {
    forward(request)
      .then(async (answer) => ({ status: answer.status, body: await answer.text() }))
      .catch((error: unknown) => ({ status: 400, body: JSON.stringify({ errorMessage: messageOf(error) }) }))
      .then(({ status, body }) =>
        response.writeHead(status, { 'content-type': 'application/json' }).end(body),
      )
      .catch(() => response.destroy());
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    dsn: `http://${login}@127.0.0.1:${(server.address() as AddressInfo).port}${sqlPath}`,
    async close() {
      server.close().closeAllConnections();
      await once(server, 'close');
    },
  };
}
