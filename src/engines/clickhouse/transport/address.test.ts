import { expect, test } from 'vitest';
import { serverAddressOf } from './address.ts';

test.each([
  [{ managed: true }, undefined],
  [{ host: 'db.example' }, { url: 'http://db.example:8123', username: 'default', password: '' }],
  [
    { host: 'db.example', port: 9440, username: 'u', password: 'p', database: 'd' },
    { url: 'https://db.example:8443', username: 'u', password: 'p', database: 'd' },
  ],
  [
    { dsn: 'clickhouse://db.example:9000?username=u&password=p%40' },
    { url: 'http://db.example:8123', username: 'u', password: 'p@' },
  ],
  [
    { dsn: 'https://u:p%2F@db.example/d' },
    { url: 'https://db.example', username: 'u', password: 'p/', database: 'd' },
  ],
  [{ dsn: 'http://db.example:9000' }, { url: 'http://db.example:9000', username: 'default', password: '' }],
])('%j names %j', (settings, address) => {
  expect(serverAddressOf(settings)).toEqual(address);
});
