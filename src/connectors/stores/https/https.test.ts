import { createServer } from 'node:http';
import { createServer as createSecureServer, globalAgent } from 'node:https';
import { inspect } from 'node:util';
import { gzipSync } from 'node:zlib';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import { storeContract } from '../../../../testing/stores/contract.ts';
import { listen, serve } from '../../../../testing/stores/front.ts';
import {
  connector,
  failureOf,
  numbersCsv,
  openProject,
  type Files,
} from '../../../../testing/stores/subject.ts';
import { selfSigned } from '../../../../testing/stores/certificate.ts';

const served: Files = {};
const site = await listen(
  createServer(({ url, headers }, response) => {
    const content = served[url!];
    if (headers.authorization !== 'Bearer right-token') response.writeHead(401).end(headers.authorization);
    else if (content === undefined) response.writeHead(404).end();
    else response.setHeader('last-modified', 'Fri, 01 Mar 2024 10:00:00 GMT').end(content);
  }),
);
afterAll(site.close);

storeContract({
  driver: 'https',
  port: () => site.port,
  settings: () => ({ headers: { Authorization: 'Bearer right-token' } }),
  wrongSettings: (_, secret) => ({ headers: { Authorization: `Bearer ${secret}` } }),
  refusal: /401 Unauthorized/,
  root: (folder, port) => `http://127.0.0.1:${port}/${folder}/`,
  async fill(folder, files) {
    for (const [path, content] of Object.entries(files)) served[`/${folder}/${path}`] = content;
  },
});

const open = (files = {}) => openProject(files, { live: ['https'] });
const at = (port: number) => `http://127.0.0.1:${port}`;

/** Answers with a table of the request's `x-api-key`. */
const echo = async () =>
  at(await serve(({ headers }, response) => response.end(`sent\n${headers['x-api-key'] ?? 'nothing'}\n`)));

test('TLS needs a trusted certificate, and a redirect cannot leave it', async () => {
  const [identity, plain] = [selfSigned(), await echo()];
  const { port, close } = await listen(
    createSecureServer(identity, ({ url }, response) =>
      url === '/a.csv' ? response.end('n\n1\n') : response.writeHead(302, { location: plain }).end(),
    ),
  );
  onTestFinished(close);
  const { values } = await open();
  const read = (name: string) => values(`FROM 'https://127.0.0.1:${port}/${name}'`);
  await expect(read('a.csv')).rejects.toThrow(/"https" .* self-signed certificate/);
  globalAgent.options.ca = identity.cert;
  onTestFinished(() => {
    delete globalAgent.options.ca;
  });
  expect(await read('a.csv')).toEqual([1]);
  await expect(read('moved.csv')).rejects.toThrow('it redirects from https:// to http://');
});

test('headers follow a redirect only within their origin', async () => {
  const other = await echo();
  const own = at(
    await serve(({ url, headers }, response) => {
      const location = { '/near.csv': '/end', '/far.csv': other, '/loop.csv': '/loop.csv' }[url!];
      response
        .writeHead(location ? 302 : 200, location ? { location } : {})
        .end(`sent\n${headers['x-api-key']}\n`);
    }),
  );
  const { values } = await open({
    'connectors/https.yaml': connector('https', { headers: { 'X-Api-Key': 'own' } }),
  });
  expect(await values(`FROM '${own}/near.csv'`)).toEqual(['own']);
  expect(await values(`FROM '${own}/far.csv'`)).toEqual(['nothing']);
  await expect(values(`FROM '${own}/loop.csv'`)).rejects.toThrow('it redirects more than 10 times');
});

test("a model's headers are laid over the connector's, with the secrets of a live one", async () => {
  const model = {
    connector: 'https',
    uri: await echo(),
    format: 'csv',
    headers: { 'x-api-key': '{{ .env.key }}' },
  };
  const files = {
    'connectors/https.yaml': connector('https', { headers: { 'X-Api-Key': 'old' } }),
    'models/m.yaml': model,
  };
  const { values } = await openProject(files, { live: ['https'], secrets: { key: 'new' } });
  expect(await values('FROM m')).toEqual(['new']);
});

test('a signed URL is sent whole, and its signature is shown nowhere', async () => {
  const query = '?v=2&X-Amz-Signature=5ec2e7';
  const origin = at(
    await serve(({ url, method }, response) =>
      response.writeHead(method === 'GET' && url === `/a.csv${query}` ? 200 : 403).end('n\nword\n'),
    ),
  );
  const url = `${origin}/a.csv${query}`;
  const { runtime, values, glob } = await open({
    'models/m.yaml': { connector: 'https', uri: url, duckdb: { filename: true } },
  });
  const events: unknown[] = [];
  const ask = (sql: string) =>
    runtime.resolve({ resolver: 'sql', properties: { sql }, observer: (event) => events.push(event) });
  const masked = `${origin}/a.csv?v=2&X-Amz-Signature=***`;
  expect((await ask(`SELECT filename FROM read_csv('${url}', header = true)`)).rows).toEqual([[masked]]);
  expect(await values('SELECT DISTINCT filename FROM m')).toEqual([masked]);
  expect((await glob({ path: url }))[0]![0]).toBe(masked);
  const errors = [
    await failureOf(ask(`FROM '${origin}/b.csv${query}'`)),
    await failureOf(ask(`FROM read_parquet('${url}')`)),
  ];
  expect(errors[0]!.message).toContain(`${origin}/b.csv: 403 Forbidden`);
  expect(errors[1]!.message).toContain(`'${origin}/a.csv'`);
  const shown = inspect([events, errors], { depth: null, maxStringLength: null });
  expect(shown).toContain(`read_csv('${origin}/a.csv'`);
  expect(shown).not.toMatch(/5ec2e7|sluice-files/);
});

test.each(['a.csv', 'a.csv.gz'])('%s is read when it is sent packed', async (name) => {
  const port = await serve((_, response) =>
    response.setHeader('content-encoding', 'gzip').end(gzipSync('n\n1\n')),
  );
  expect(await (await open()).values(`FROM '${at(port)}/${name}'`)).toEqual([1]);
});

test('a file of unknown size stops at glob.max_total_size', async () => {
  const port = await serve((_, response) => response.write(numbersCsv(1000)));
  const model = { connector: 'https', uri: `${at(port)}/a.csv`, glob: { max_total_size: 100 } };
  await expect((await open({ 'models/m.yaml': model })).values('FROM m')).rejects.toThrow(
    'holds more than 100 bytes',
  );
});

test.each([
  [{ glob: { max_size: 1 } }, 'there is no setting glob.max_size'],
  [{ glob: { page_size: 'ten' } }, 'glob.page_size is a whole number above 0, not "ten"'],
  [{ headers: 'x: y' }, '`headers` must be a mapping'],
  [{ path: 'data/a.csv' }, 'reads paths like https://host/file.csv, not "data/a.csv"'],
])('a model with %j is refused', async (keys, message) => {
  const model = { connector: 'https', path: `${await echo()}/a.csv`, ...keys };
  await expect((await open({ 'models/m.yaml': model })).values('FROM m')).rejects.toThrow(message);
});
