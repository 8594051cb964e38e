import { expect, onTestFinished, vi } from 'vitest';
import { projectFolder, sandboxOn } from './models/project.ts';
import { type ServerOptions, startServer } from '../src/server/server.ts';
import { signToken, tokenKey } from '../src/server/tokens.ts';

export const patiently = { timeout: 40_000, interval: 25 };

export const endless = {
  duckdb: 'SELECT sum(hash(range)) AS n FROM range(1000000000000000)',
  clickhouse: 'SELECT sum(cityHash64(number)) AS n FROM numbers(1000000000000000)',
};

export const sqlApi = (sql: string, more = {}) => ({ type: 'api', sql, ...more });

/** A server on a free port of loopback, for the current test. With an `engine`, its tables are in memory. */
export async function serve(
  files: Record<string, string | object>,
  { engine, ...options }: Partial<ServerOptions> & { engine?: string } = {},
) {
  const folder = projectFolder(files);
  const lines: string[] = [];
  const server = await startServer(folder, {
    host: '127.0.0.1',
    port: 0,
    watch: false,
    sandbox: engine === undefined ? undefined : sandboxOn(engine),
    log: ({ text }) => lines.push(text),
    ...options,
  });
  onTestFinished(() => server.stop());
  const key = await tokenKey(folder, options.tokenSecret);
  const urlOf = (path: string) =>
    server.url + (path.startsWith('/') ? path : `/v1/instances/default/api/${path}`);
  const call = (path: string, init?: RequestInit) => fetch(urlOf(path), init);
  async function get(path: string, init?: RequestInit) {
    const response = await call(path, init);
    return { status: response.status, body: await response.json() };
  }
  const health = async () => (await get('/v1/health')).body;
  return {
    server,
    folder,
    key,
    lines,
    urlOf,
    call,
    get,
    health,
    post: (path: string, body: unknown, init?: RequestInit) =>
      get(path, { method: 'POST', body: typeof body === 'string' ? body : JSON.stringify(body), ...init }),
    as: async (attributes: Record<string, unknown>, expiresAt = Date.now() + 3_600_000) => ({
      headers: { authorization: `Bearer ${await signToken(key, attributes, expiresAt)}` },
    }),
    untilHealth: (wanted: object) =>
      vi.waitFor(async () => expect(await health()).toMatchObject(wanted), patiently),
  };
}

export function ok(body: unknown) {
  return { status: 200, body };
}

export function refusal(status: number, text: string) {
  return { status, body: expect.objectContaining({ error: expect.stringContaining(text) }) };
}
