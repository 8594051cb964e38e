import { once } from 'node:events';
import { createServer } from 'node:net';
import { expect, onTestFinished, test } from 'vitest';
import { startClickHouseListeners } from './clickhouse-listeners.ts';

test('the listeners are a real server, with passwords and grants, until they are closed', async () => {
  const server = await startClickHouseListeners({
    users: { reader: '<password>r</password><grants><query>GRANT SELECT ON shop.*</query></grants>' },
  });
  onTestFinished(() => server.close());
  const ask = async (credentials, body) => {
    const headers = { authorization: `Basic ${btoa(credentials)}` };
    return (await fetch(`http://127.0.0.1:${server.httpPort}`, { method: 'POST', headers, body })).text();
  };

  await ask('default:', 'CREATE DATABASE shop');
  await ask('default:', 'CREATE TABLE shop.t ENGINE = MergeTree ORDER BY n AS SELECT 7 AS n');
  expect(await ask('reader:r', 'SELECT n FROM shop.t')).toBe('7\n');
  expect(await ask('reader:r', 'DROP TABLE shop.t')).toContain('ACCESS_DENIED');
  expect(await ask('reader:wrong', 'SELECT 1')).toContain('AUTHENTICATION_FAILED');

  await server.close();
  await expect(ask('default:', 'SELECT 1')).rejects.toThrow('fetch failed');
});

test('a server that cannot start says why', async () => {
  const taken = createServer((socket) => socket.destroy());
  await once(taken.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void taken.close());
  await expect(startClickHouseListeners({ ports: { http: taken.address().port } })).rejects.toThrow(
    /did not start\n.*already in use/is,
  );
});
