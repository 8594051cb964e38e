import { expect, test } from 'vitest';
import { serverAddressOf } from './address.ts';

test.each([
  [{ host: 'db.example' }, { urls: ['http://db.example:8123'], username: 'default', password: '' }],
  [
    { host: 'db.example', port: 9440, username: 'u', password: 'p', database: 'd' },
    { urls: ['https://db.example:8443'], username: 'u', password: 'p', database: 'd' },
  ],
  [
    { dsn: 'clickhouse://db.example:9000?username=u&password=p%40' },
    { urls: ['http://db.example:8123'], username: 'u', password: 'p@' },
  ],
  [
    { dsn: 'https://u:p%2F@db.example/d' },
    { urls: ['https://db.example'], username: 'u', password: 'p/', database: 'd' },
  ],
  [
    { dsn: 'http://db.example:9000' },
    { urls: ['http://db.example:9000'], username: 'default', password: '' },
  ],
  [
    { dsn: 'clickhouse://u:a,b@one.example:9000,[::1]:9440/d?final=1&dial_timeout=1s&http_path=ch' },
    {
      urls: ['http://one.example:8123', 'https://[::1]:8443'],
      username: 'u',
      password: 'a,b',
      database: 'd',
      path: 'ch',
    },
  ],
])('%j names %j', (settings, address) => {
  expect(serverAddressOf(settings)).toEqual(address);
});

test('a managed connector names no server', () => {
  expect(serverAddressOf({ managed: true })).toBeUndefined();
});

test.each([
  ...['secure', 'secure=', 'secure=1', 'secure=T', 'secure=True'].map((query) => ({
    dsn: `clickhouse://db.example:9000?${query}`,
  })),
  ...[1, '1', true, 'True', 'TRUE', 't'].map((ssl) => ({ host: 'db.example', ssl })),
  { dsn: 'clickhouse://db.example?secure=true', ssl: false },
])('%j asks for TLS', (settings) => {
  expect(serverAddressOf(settings)?.urls[0]).toMatch(/^https:/);
});

test('a word that is neither true nor false is an error, and never plain HTTP', () => {
  expect(() => serverAddressOf({ host: 'db.example', ssl: 'yes' })).toThrow('`ssl` must be true or false');
  expect(serverAddressOf({ dsn: 'clickhouse://db.example?secure=0' })?.urls).toEqual([
    'http://db.example:8123',
  ]);
});
