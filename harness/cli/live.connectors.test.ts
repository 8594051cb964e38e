// Suites with live databases, as a user runs them: the built command, on a project with a .env file.
import { cpSync, mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { createConnection } from 'mysql2/promise';
import pg from 'pg';
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { startRelay } from '../../testing/databases/relay.ts';
import { serverUrl } from '../../testing/databases/servers.ts';
import { contentsOf, folderOf } from '../../testing/folder.ts';
import { repository, start, useCommand } from '../../testing/command.ts';

const { built, sluice, startSluice } = useCommand();

const databases = [
  {
    driver: 'postgres',
    title: 'PostgreSQL',
    server: new URL(serverUrl('postgres')),
    refusal: 'password authentication failed',
    administer: async (sql: string) => {
      const client = new pg.Client(serverUrl('postgres'));
      await client.connect();
      await client.query(sql).finally(() => client.end());
    },
  },
  {
    driver: 'mysql',
    title: 'MySQL',
    server: new URL(serverUrl('mariadb')),
    refusal: 'Access denied',
    administer: async (sql: string) => {
      const connection = await createConnection({ uri: serverUrl('mariadb'), multipleStatements: true });
      await connection.query(sql).finally(() => connection.end());
    },
  },
];

const project = (driver: string, password = '') => ({
  'rill.yaml': '',
  'connectors/shop.yaml': `type: connector\ndriver: ${driver}\ndsn: '{{ .env.SHOP_URL }}'\n`,
  'models/purchases.yaml': `
type: model
incremental: true
connector: shop
partitions: { connector: shop, sql: SELECT DISTINCT sold_on FROM purchases }
sql: |
  SELECT * FROM purchases WHERE sold_on = '{{ .partition.sold_on }}' AND buyer <> '{{ .env.SHOP_PASSWORD }}'
`,
  // With the password in its SQL, which --explain and the reports show.
  'apis/bought.yaml': `
type: api
connector: shop
sql: SELECT amount FROM purchases WHERE buyer = '{{ .args.buyer }}' AND buyer <> '${password}'
`,
});

const suite = (top: string, tests: string) =>
  `project: .\nconnectors: [duckdb, clickhouse]\n${top}\ntests:${tests}`;
const total = `
  total:
    resolver: sql
    properties: { sql: 'SELECT count(*) AS n, sum(amount) AS total FROM purchases' }
    result: { rows: [{ n: 3, total: 90071992547409931.05 }] }`;
const bought = String.raw`
  bought:
    resolver: api
    properties: { api: bought }
    args: { buyer: O'Neil \ }
    result: { rows: [{ amount: 0.05 }] }`;
const status = `
  status:
    resolver: resource_status
    properties: { where_error: true }
    result: { rows: [] }`;

describe.each(databases)('$title', ({ driver, title, server, refusal, administer }) => {
  beforeAll(() =>
    administer(`CREATE TABLE purchases (sold_on DATE, buyer TEXT, amount DECIMAL(20, 2));
      INSERT INTO purchases VALUES ('2024-01-01', 'Ann', 90071992547409930), ('2024-01-01', 'Bo', 1),
        ('2024-01-02', concat('O''Neil ', chr(92)), 0.05)`),
  );
  afterAll(() => administer('DROP TABLE purchases'));

  function projectWith(text: string, { port = server.port, password = server.password } = {}): string {
    const url = Object.assign(new URL(server), { port, password });
    const dotEnv = `SHOP_URL=${url.href}\nSHOP_PASSWORD=${password}\n`;
    return folderOf({ ...project(driver, password), '.env': dotEnv, 'shop.sluice.yaml': text });
  }

  test('a live connector feeds both engines and answers an API, and --explain hides its secrets', async () => {
    const folder = projectWith(suite('live: [shop]', total + bought));
    const { code, output } = await sluice(['test', '--explain'], folder);
    expect(code, output).toBe(0);
    expect(output).toContain('4 passed');
    expect(output).toContain("buyer <> '***'");
    expect(output).not.toContain(server.password);
  });

  test('outside a test, refresh and query read it, and end by themselves', async () => {
    const folder = projectWith('');
    const refreshed = await sluice(['refresh'], folder);
    expect(refreshed.code, refreshed.output).toBe(0);
    const asked = await sluice(['query', '--sql', 'SELECT sum(amount) FROM purchases'], folder);
    expect(asked.output).toContain('90071992547409931.05');
  });

  test('without live nothing connects, and a fixture stands in', async () => {
    const relay = await startRelay(Number(server.port));
    onTestFinished(() => relay.close());
    const port = String(relay.port);

    const refused = await sluice(['test'], projectWith(suite('', total + bought), { port }));
    expect(refused.output).toContain('4 failed');
    expect(refused.output).toContain('live: [shop]');
    expect(refused.output).toMatch(/fixtures:\s+shop\.purchases:/);

    const fixture = `fixtures:
      purchases: { columns: { amount: 'decimal(20,2)' }, csv: "amount\\n90071992547409931\\n0.05\\n0" }`;
    const served = await sluice(['test'], projectWith(suite(fixture, total), { port }));
    expect(served.code, served.output).toBe(0);
    expect(relay.connections).toBe(0);
  });

  test('a host that does not answer fails the test, with the connector and the cause', async () => {
    const relay = await startRelay(Number(server.port));
    relay.close();
    const folder = projectWith(suite('live: [shop]', total), { port: String(relay.port) });
    const { code, output } = await sluice(['test', '--connector', 'duckdb'], folder);
    expect(code).toBe(1);
    expect(output).toContain(`the connector "shop" (${title}): Connection refused`);
    expect(output).not.toContain(server.password);
  });

  test.each(['json', 'junit', 'html'])(
    'a wrong password is in no output, %s report or golden',
    async (form) => {
      const text = suite('live: [shop]', total + bought + status);
      const folder = projectWith(text, { password: 'hunter2-wrong' });
      const flags = '--connector duckdb --explain --update --accept errors --output-file report';
      const { code, output } = await sluice(['test', ...flags.split(' '), '--reporter', form], folder);
      expect(code).toBe(1);
      const files = contentsOf(folder);
      expect(files.report).toContain(refusal);
      // An outage is never taken for a result.
      expect(files['shop.sluice.yaml']).toBe(text);
      expect(output + files.report).not.toContain('hunter2');
    },
  );
});

test('Ctrl-C stops a transfer on the server, and leaves no file', async () => {
  const admin = new pg.Client(serverUrl('postgres'));
  await admin.connect();
  onTestFinished(() => admin.end());
  const running = async () =>
    (
      await admin.query(
        "SELECT FROM pg_stat_activity WHERE state = 'active' AND query LIKE 'COPY%pg_sleep(91)%'",
      )
    ).rowCount;
  const folder = folderOf({
    ...project('postgres'),
    '.env': `SHOP_URL=${serverUrl('postgres')}`,
    'models/purchases.yaml': 'type: model\nconnector: shop\nsql: SELECT 1 AS amount FROM pg_sleep(91)',
    'shop.sluice.yaml': suite('live: [shop]', total),
  });
  const temporary = folderOf();
  const { interrupt, ended } = startSluice(['test', '--connector', 'duckdb'], folder, { TMPDIR: temporary });
  await vi.waitFor(async () => expect(await running()).toBe(1), 40_000);
  interrupt();
  await ended;
  await vi.waitFor(async () => expect(await running()).toBe(0), 15_000);
  expect(Object.keys(contentsOf(temporary)).filter((path) => path.startsWith('sluice-'))).toEqual([]);
});

test('a missing SDK names the connector and the package to install', async () => {
  // The package as npm installs it: with its dependencies, and without its optional peers.
  const manifest = readFileSync(join(repository, 'package.json'), 'utf8');
  const installed = folderOf({ 'package.json': manifest, 'schema.json': '{}' });
  cpSync(built('.'), join(installed, 'dist'), { recursive: true });
  for (const name of Object.keys(JSON.parse(manifest).dependencies)) {
    const link = join(installed, 'node_modules', name);
    mkdirSync(dirname(link), { recursive: true });
    symlinkSync(join(repository, 'node_modules', name), link);
  }

  const relay = await startRelay(0);
  relay.close();
  const endpoint = `http://127.0.0.1:${relay.port}`;
  const aws = { endpoint, aws_access_key_id: 'AKIATEST', aws_secret_access_key: 'aws-test-secret' };
  const warehouses = {
    athena: [aws, '@aws-sdk/client-athena'],
    redshift: [{ ...aws, workgroup: 'main', database: 'dev' }, '@aws-sdk/client-redshift-data'],
    bigquery: [
      { endpoint, project_id: 'shop', google_application_credentials: '{}' },
      '@google-cloud/bigquery',
    ],
    snowflake: [{ account: 'acme', host: '127.0.0.1', port: relay.port }, 'snowflake-sdk'],
  } as const;
  const each = (make: (driver: string, settings: object) => [string, object]) =>
    Object.fromEntries(Object.entries(warehouses).map(([driver, [settings]]) => make(driver, settings)));
  const text = JSON.stringify({
    live: Object.keys(warehouses),
    files: each((driver, settings) => [
      `connectors/${driver}.yaml`,
      { type: 'connector', driver, ...settings },
    ]),
    tests: each((connector) => [
      connector,
      { resolver: 'sql', properties: { connector, sql: 'SELECT 1' }, result: { error: 'not installed' } },
    ]),
  });

  const command = [join(installed, 'dist/harness/cli/main.js'), 'test'];
  const { output } = await start(process.execPath, command, folderOf({ 'a.sluice.yaml': text })).ended;
  expect(output).toContain('4 failed');
  for (const [driver, [, sdk]] of Object.entries(warehouses)) {
    expect(output).toMatch(new RegExp(`the connector "${driver}".*run: npm install ${sdk}`));
  }
});
