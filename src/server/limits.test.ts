import { describe, expect, test } from 'vitest';
import { engines, open } from '../../testing/models/project.ts';
import { startServer } from './server.ts';
import { endless, ok, refusal, serve, sqlApi } from '../../testing/serve.ts';

const one = { 'one.yaml': sqlApi('SELECT 1 AS n') };

describe.each(engines)('on %s', (engine) => {
  const files = { ...one, 'endless.yaml': sqlApi(endless[engine]) };

  // A request keeps its place in flight until the engine has stopped, so a free place shows that it has.
  test.each(['endless', 'endless?format=csv'])(
    'hanging up on %s cancels it, and frees its place',
    async (path) => {
      const { get, call, untilHealth, lines } = await serve(files, { engine, limits: { inFlight: 1 } });
      expect(await get('one')).toEqual(ok([{ n: 1 }]));
      const client = new AbortController();
      const waiting = call(path, { signal: client.signal }).catch(() => 'hung up');
      await untilHealth({ in_flight: 1 });
      expect(await get('one')).toEqual(refusal(503, 'limit of 1 requests in flight'));

      client.abort();
      expect(await waiting).toBe('hung up');
      await untilHealth({ in_flight: 0 });
      expect(await get('one')).toEqual(ok([{ n: 1 }]));
      expect(lines).toContainEqual(expect.stringMatching(/endless 499 \d+ms the client hung up/));
    },
  );

  test('a query or an export that passes its time is stopped', async () => {
    const { get, untilHealth } = await serve(files, { engine, limits: { queryMs: 300, exportMs: 200 } });
    expect(await get('endless')).toEqual(refusal(504, 'time limit of 0.3s'));
    expect(await get('endless?format=parquet')).toEqual(refusal(504, 'time limit of 0.2s'));
    await untilHealth({ in_flight: 0 });
  });
});

test('a body may be so large and so deep', async () => {
  const { get, post } = await serve(one);
  const sized = (bytes) => `{"a":"${'x'.repeat(bytes - 8)}"}`;
  const nested = (depth) => `{"a":${'['.repeat(depth - 1)}${']'.repeat(depth - 1)}}`;
  const inChunks = (text) => ({ method: 'POST', body: new Blob([text]).stream(), duplex: 'half' });
  expect(await post('one', sized(1024 * 1024))).toEqual(ok([{ n: 1 }]));
  expect(await post('one', sized(1024 * 1024 + 1))).toEqual(refusal(413, '1048576 bytes'));
  expect(await get('one', inChunks(sized(1024 * 1024 + 1)))).toEqual(refusal(413, '1048576 bytes'));
  expect(await post('one', nested(100))).toEqual(ok([{ n: 1 }]));
  expect(await post('one', nested(101))).toEqual(refusal(400, 'limit of 100'));
  expect(await post('one', nested(400_000))).toEqual(refusal(400, 'limit of 100'));
  expect(await get('one', inChunks('{}'))).toEqual(ok([{ n: 1 }]));
});

test('a body that never ends passes the time limit, and frees its place', async () => {
  const { get, untilHealth } = await serve(one, { limits: { queryMs: 200 } });
  const body = new ReadableStream({ start: (controller) => controller.enqueue(Buffer.from('{')) });
  expect(await get('one', { method: 'POST', body, duplex: 'half' })).toEqual(refusal(504, 'time limit'));
  await untilHealth({ in_flight: 0 });
});

test('an answer may have so many rows, and APIs may nest so deep', async () => {
  const chain = Array.from({ length: 32 }, (_, at) => [
    `a${at}.yaml`,
    { type: 'api', api: at ? `a${at - 1}` : 'one' },
  ]);
  const { get } = await serve({
    ...one,
    ...Object.fromEntries(chain),
    'n.yaml': sqlApi('FROM range({{ .args.n }})'),
  });
  expect((await get('n?n=10000')).body).toHaveLength(10_000);
  expect(await get('n?n=10001')).toEqual(refusal(400, 'row cap of 10000'));
  expect(await get('a30')).toEqual(ok([{ n: 1 }]));
  expect(await get('a31')).toEqual(refusal(400, 'limit of 32 deep'));
});

test('stopping lets a request finish', async () => {
  const { get, server, untilHealth } = await serve(one, { limits: { graceMs: 50_000 } });
  const { readable, writable } = new TransformStream();
  const body = writable.getWriter();
  void body.write(Buffer.from('{'));
  const reply = get('one', { method: 'POST', body: readable, duplex: 'half' });
  await untilHealth({ in_flight: 1 });
  const stopped = server.stop();
  void body.write(Buffer.from('}'));
  void body.close();
  expect(await reply).toEqual(ok([{ n: 1 }]));
  await stopped;
});

test('stopping cancels what outlasts the grace, and lets go of the project', async () => {
  const { get, server, folder, untilHealth } = await serve(
    { 'endless.yaml': sqlApi(endless.duckdb), 'unending.sql': `-- @materialize: true\n${endless.duckdb}` },
    { limits: { graceMs: 50 } },
  );
  const reply = get('endless');
  await untilHealth({ status: 'building', in_flight: 1 });
  await server.stop();
  expect(await reply).toEqual(refusal(503, 'the server is stopping'));
  expect(await (await open(folder)).rows('SELECT 1')).toEqual([[1]]);
});

test('a second server is refused the project, and the port', async () => {
  const { server, folder } = await serve(one);
  const again = startServer(folder, { host: '127.0.0.1', port: 0, log() {} });
  await expect(again).rejects.toThrow('this project is in use');
  await expect(serve(one, { port: Number(new URL(server.url).port) })).rejects.toThrow('the port is in use');
});
