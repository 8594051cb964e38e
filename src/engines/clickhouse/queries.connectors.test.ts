import { expect, test, vi } from 'vitest';
import { closedPort, tlsFront } from '../../../testing/clickhouse/fronts.ts';
import { openOn, withShop } from '../../../testing/clickhouse/shop.ts';
import { sandboxOn } from '../../../testing/models/project.ts';

const server = withShop();
const total = "SELECT sum(amount), toUInt8(getSetting('join_use_nulls')) FROM orders";

test.each([
  [{}, '', [25, 1]],
  [{ query_settings: "final = 1, log_queries_probability = '1'" }, '', [15, 1]],
  [{ query_settings: 'final = 1', query_settings_override: 'max_threads = 1' }, '', [25, 0]],
  [{ query_settings_override: 'readonly = 1, final = 1' }, '', [15, 0]],
  [{}, '?final=true&join_use_nulls=0&dial_timeout=5s', [15, 1]],
])('a query gets the settings %j and those of the DSN %j, as in Rill', async (settings, query, expected) => {
  const { values } = await openOn({ dsn: `${server().urlOf('viewer')}/shop${query}`, ...settings });
  expect(await values(total)).toEqual(expected);
});

test.each([
  ['readonly', 25],
  ['readonly_cached', 25],
  ['cached', 15],
] as const)('the user %s is answered, with the settings that they may change', async (user, expected) => {
  const settings = { dsn: `${server().urlOf(user)}/shop`, query_settings: 'final = 1, use_query_cache = 1' };
  for (const options of [{}, { sandbox: sandboxOn('clickhouse', { live: ['clickhouse'] }) }]) {
    const { values } = await openOn(settings, {}, options);
    expect(await values('SELECT sum(amount) FROM orders')).toEqual([expected]);
    await expect(values('SELECT number FROM numbers(1e13)')).rejects.toThrow(/10,?000/);
  }
});

test('a query may ask for the query cache itself', async () => {
  const { values } = await openOn({ dsn: server().urlOf('admin') });
  expect(await values('SELECT sum(amount) FROM shop.orders SETTINGS use_query_cache = 1')).toEqual([25]);
});

test.each(['viewer', 'readonly'] as const)(
  'a time-out stops the query of the user %s on the server',
  async (user) => {
    const { runtime } = await openOn({ dsn: server().urlOf(user) });
    const running = () =>
      server().sql(`SELECT count() FROM system.processes WHERE user = '${user}' AND query LIKE '%sleep%'`);
    const controller = new AbortController();
    const sql = 'SELECT max(sleep(0.05) + number) FROM numbers(1e12)';
    const ending = runtime
      .resolve({ resolver: 'sql', properties: { sql }, signal: controller.signal })
      .catch(({ kind }) => kind);
    await vi.waitFor(async () => expect(await running()).toEqual(['1']), 30_000);
    controller.abort();
    expect(await ending).toBe('aborted');
    await vi.waitFor(async () => expect(await running()).toEqual(['0']), 30_000);
  },
);

test('TLS is used where it is asked for, and its certificate is checked unless skip_verify is set', async () => {
  const dsn = server()
    .urlOf('viewer', await tlsFront(server()))
    .replace('http:', 'clickhouse:');
  await expect((await openOn({ dsn: `${dsn}?secure=1` })).values('SELECT 1')).rejects.toThrow(
    /self.signed certificate/,
  );
  expect(await (await openOn({ dsn: `${dsn}?secure&skip_verify` })).values('SELECT 1')).toEqual([1]);
});

test('the next host answers where the first is down', async () => {
  const dsn = `${server().urlOf('viewer', await closedPort())},127.0.0.1:${server().httpPort}/shop`;
  expect(await (await openOn({ dsn })).values(total)).toEqual([25, 1]);
});
