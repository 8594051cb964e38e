import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { expect, onTestFinished, test } from 'vitest';
import { startServer } from '../../../testing/clickhouse/server.ts';
import { runSuite } from '../../run/run-suite.ts';
import { sqlTest, suiteOf } from '../../../testing/folder.ts';
import { clickHouseImage } from './container.ts';

const onClickHouse = 'connectors: [clickhouse]\n';
const release = clickHouseImage.split(':')[1];
const checkRelease = sqlTest(
  'release',
  `SELECT startsWith(version(), '${release}.') AS same`,
  '{ rows: [{ same: 1 }] }',
);
const holding = (n: number) =>
  suiteOf(
    `${onClickHouse}fixtures: { t: { rows: [{ n: ${n} }] } }\ntests:\n${sqlTest('a', 'SELECT n FROM t', `{ rows: [{ n: ${n} }] }`)}`,
  );

test('the image is the release that chdb embeds', async () => {
  expect(
    await runSuite(suiteOf(`${onClickHouse}tests:\n${checkRelease}`), { clickhouse: 'embedded' }),
  ).toMatchObject({ ok: true });
});

test('runs that share a server by URL see only their own tables, and leave no database', async () => {
  const server = await startServer();
  onTestFinished(() => server.close());
  const before = await server.databases();
  const runs = await Promise.all([1, 2, 3].map((n) => runSuite(holding(n), { clickhouse: server.url })));
  expect(runs).toMatchObject(Array(3).fill({ ok: true }));
  expect(await server.databases()).toEqual(before);
});

test('a server that turns the run away fails its tests, without showing the password', async () => {
  const server = await startServer();
  onTestFinished(() => server.close());
  const { tests } = await runSuite(holding(1), {
    clickhouse: server.url.replace('//', '//admin:mistaken@'),
  });
  expect(tests).toMatchObject([
    { status: 'failed', message: expect.stringContaining('Authentication failed') },
  ]);
  expect(tests[0].message).not.toContain('mistaken');
});

test('a suite runs in a container', { timeout: 600_000 }, async ({ skip }) => {
  const sockets = ['/var/run/docker.sock', `${homedir()}/.docker/run/docker.sock`];
  skip(!process.env.DOCKER_HOST && !sockets.some((path) => existsSync(path)), 'no Docker engine runs here');
  const { tests } = await runSuite(suiteOf(`${onClickHouse}tests:\n${checkRelease}`), {
    clickhouse: 'container',
  });
  skip(tests[0].message?.includes('no Docker engine is running') ?? false, 'no Docker engine runs here');
  expect(tests).toMatchObject([{ status: 'passed' }]);
  expect(await runSuite(holding(1), { clickhouse: 'container' })).toMatchObject({ ok: true });
});

test("a connector reaches its own server, with the project's secret, only when it is live", async () => {
  const server = await startServer();
  onTestFinished(() => server.close());
  const files = {
    'p/.env': `dsn=${server.urlOf('admin')}`,
    'p/connectors/warehouse.yaml': 'type: connector\ndriver: clickhouse\ndsn: "{{ .env.dsn }}"',
  };
  const tests = `project: p
tests:
  reaches:
    resolver: sql
    properties: { connector: warehouse, sql: SELECT currentDatabase() AS name }
    result: { rows: [{ name: default }] }
  hides:
    resolver: text
    properties: { text: '{{ .env.dsn | default "unset" }}' }
    result: { rows: [{ text: unset }] }
`;
  const statuses = async (text: string) =>
    (await runSuite(suiteOf(text, files))).tests.map(({ status, message }) => status === 'passed' || message);
  expect(await statuses(`live: [warehouse]\n${tests}`)).toEqual([true, true]);
  expect(await statuses(tests)).toEqual([expect.stringMatching(/\+ sluice_/), true]);
});
