import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import { folderOf } from '../../testing/folder.ts';
import { useCommand } from '../../testing/command.ts';

const { sluice, startSluice } = useCommand();
const patiently = { timeout: 40_000, interval: 50 };
const endless = 'SELECT sum(hash(range)) AS n FROM range(1000000000000000)';

const library = {
  'rill.yaml': 'mock_users: [{ email: ida@town.example, branch: harbour }]',
  'loans.sql': "FROM (VALUES ('harbour', 1.5), ('harbour', 2), ('hill', 40)) t(branch, fee)",
  'lending.yaml': `type: metrics_view
model: loans
dimensions: [{ column: branch }]
measures: [{ name: fees, expression: sum(fee) }]
security: { access: '{{ hasKey .user "branch" }}', row_filter: "branch = '{{ .user.branch }}'" }`,
  'fees.yaml': 'type: api\nmetrics_sql: SELECT branch, fees FROM lending',
};

test.each([
  [['query'], 'give exactly one of --sql'],
  [['query', '--sql', 'x', '--api', 'y'], 'give exactly one of --sql'],
  [['query', '--api', 'x', '--args', '[1]'], 'a JSON object'],
  [['query', '--sql', 'x', '--export'], '--export needs'],
  [['refresh', '--partition', 'p'], 'exactly one --model'],
  [['refresh', '--model', 'm', '--partition', 'p', '--full'], 'takes no --partition'],
  [['serve', '--port', '70000'], 'from 0 to 65535'],
  [['serve', '--host', ''], 'It is empty'],
  [['serve', '--allow-origin', '*'], 'An origin is'],
  [['token', '--attr', 'admin'], 'name=value'],
  [['token', '--expires', 'never'], '--expires takes a duration'],
])('%j is wrong usage', async (args, told) => {
  const folder = folderOf();
  expect(await sluice(args, folder)).toMatchObject({
    code: 2,
    stdout: '',
    stderr: expect.stringContaining(told),
  });
  expect(existsSync(join(folder, 'tmp'))).toBe(false);
});

test('only serve and token load the server', async () => {
  const folder = folderOf({
    'register.mjs': `import { register } from 'node:module'; register('./hook.mjs', import.meta.url);`,
    'hook.mjs': `import { appendFileSync } from 'node:fs';
      export function resolve(name, context, next) { appendFileSync('imports.txt', name + '\\n'); return next(name, context); }`,
  });
  async function importsOf(args) {
    expect((await sluice(args, folder, { NODE_OPTIONS: '--import ./register.mjs' })).code).toBe(0);
    return readFileSync(join(folder, 'imports.txt'), 'utf8');
  }
  expect(await importsOf(['serve', '--help'])).not.toMatch(/^(zod|@duckdb|hono)/m);
  expect(await importsOf(['query', '--sql', 'SELECT 1'])).not.toMatch(/^(hono|jose|chokidar|ajv|fflate)/m);
  expect(await importsOf(['token'])).toMatch(/^jose/m);
});

test('check makes annotations on GitHub Actions, and text stays text in them', async () => {
  const folder = folderOf({
    'rill.yaml': '',
    'm.yaml': 'type: model\nsql: SELECT 1 AS id\nunique_key: [id]\n"a\\n::error::b%": 1',
  });
  const { stdout } = await sluice(['check'], folder, { GITHUB_ACTIONS: 'true' });
  expect(stdout.split('\n').filter((line) => line.startsWith('::'))).toEqual([
    '::warning file=m.yaml,line=3,title=sluice check::"unique_key" belongs under "output". Here it is ignored, so an incremental run may add rows that it should replace',
    '::warning file=m.yaml,line=4,title=sluice check::unknown key "a%0A::error::b%25"',
  ]);
  expect((await sluice(['check'], folder)).stdout).not.toContain('::warning');
});

test("access tells where an API's view denies its caller", async () => {
  const users = 'mock_users: [{ email: ida@town.example, branch: harbour }, { email: bo@town.example }]';
  const unguarded = `${library['fees.yaml']}\nskip_nested_security: true`;
  const { stdout } = await sluice(
    ['access'],
    folderOf({ ...library, 'rill.yaml': users, 'all.yaml': unguarded }),
  );
  expect(stdout).toMatch(/all +✓ open +✓ open\nAPI +fees +✓ open +✗ denied by its view\n/);
});

describe('query', () => {
  test("prints a table, CSV or JSON under a user's claims", async () => {
    const folder = folderOf(library);
    const query = (...args) => sluice(['query', ...args], folder);
    const fees = ['--metrics-sql', 'SELECT branch, fees FROM lending'];
    expect(await query(...fees, '--user', 'ida@town.example')).toMatchObject({
      code: 0,
      output: 'branch   fees\n───────  ────\nharbour   3.5\n(1 row)\n',
    });
    expect(
      await query('--api', 'fees', '--attr', 'branch=hill', '--format', 'csv', '--explain'),
    ).toMatchObject({
      stdout: 'branch,fees\nhill,40\n',
      stderr: expect.stringContaining("row filter: branch = 'hill'"),
    });
    const properties = '{"metrics_view": "lending", "measures": [{"name": "fees"}]}';
    const total = await query(
      '--resolver',
      'metrics',
      '--properties',
      properties,
      '--skip-checks',
      '--format',
      'json',
    );
    expect(JSON.parse(total.stdout)).toEqual([{ fees: 43.5 }]);
    expect(await query(...fees)).toMatchObject({
      code: 1,
      stdout: '',
      stderr: expect.stringMatching(/^lending.yaml:5: action not allowed\nThe caller is anonymous. .*--user/),
    });
  });

  test('names the attribute that a policy lacks', async () => {
    const api = 'type: api\nsql: SELECT 1\nsecurity: { access: "{{ .user.admin }}" }';
    const { stderr } = await sluice(['query', '--api', 'a'], folderOf({ 'a.yaml': api }));
    expect(stderr).toMatch(/no attribute "admin", so the policy fails, as it does in Rill.\n.*--user/);
  });

  test('reads the standard input, and streams past the row cap', async () => {
    const args = [
      'query',
      folderOf(),
      '--sql',
      '-',
      '--arg',
      'n=20000',
      '--var',
      'step=2',
      '--export',
      '--format',
      'json',
    ];
    const run = startSluice(args, folderOf());
    run.child.stdin.end('SELECT range * {{ .env.step }} AS n FROM range({{ .args.n }}) WHERE {{ .export }}');
    const rows = JSON.parse((await run.ended).stdout);
    expect([rows.length, rows.at(-1)]).toEqual([20_000, { n: 39_998 }]);
  });

  test('ends at its timeout, and when its reader has seen enough', async () => {
    const timedOut = await sluice(['query', '--sql', endless, '--timeout', '200ms'], folderOf());
    expect(timedOut).toMatchObject({ code: 1, output: 'error: the query timed out\n' });

    const all = ['query', '--sql', 'FROM range(1000000000000000)', '--export', '--format', 'csv'];
    const run = startSluice(all, folderOf());
    run.child.stdout.once('data', () => run.child.stdout.destroy());
    expect(await run.ended).toMatchObject({ code: 0, stderr: '' });
  });
});

describe('refresh', () => {
  test('runs what is new, one partition, or everything, and the tables outlast the process', async () => {
    const folder = folderOf({
      'factor.csv': 'factor\n1\n',
      'days.yaml': `type: model
incremental: true
partitions: { sql: "SELECT unnest(['mon', 'tue']) AS day" }
sql: SELECT '{{ .partition.day }}' AS day, factor FROM read_csv('factor.csv')`,
      'total.sql': '-- @materialize: true\nSELECT sum(factor) AS n FROM days',
      'apart.sql': 'SELECT 1',
    });
    const refresh = async (...args) =>
      (await sluice(['refresh', ...args], folder)).output.replace(/[\d.]+s\)/g, 'T)');
    const total = async () =>
      (await sluice(['query', '--sql', 'FROM total', '--format', 'csv'], folder)).output;
    expect(await refresh()).toMatch(/✓ days \(full, 2 partitions, T\)\n[^]*3 models refreshed\n$/);
    writeFileSync(join(folder, 'factor.csv'), 'factor\n10\n');
    expect(await refresh('--model', 'days', '--partition', 'tue')).toBe(
      '✓ days (incremental, 1 partition, T)\n✓ total (full, T)\n2 models refreshed\n',
    );
    expect(await total()).toBe('n\n11\n');
    await refresh('--model', 'days', '--full');
    expect(await total()).toBe('n\n20\n');
  });

  test('goes on past a model that fails, and exits with 1', async () => {
    const folder = folderOf({ 'bad.sql': 'SELECT absent', 'good.sql': 'SELECT 1' });
    const { code, stdout, stderr } = await sluice(['refresh'], folder);
    expect([code, stdout]).toEqual([1, expect.stringMatching(/✗ bad [^]*1 model refreshed, 1 failed\n$/)]);
    expect(stderr).toMatch(/^ {2}bad.sql:1: model "bad": .*absent/);
    expect((stdout + stderr).match(/Binder Error/g)).toHaveLength(1);
  });

  test('stops at Ctrl-C', async () => {
    const folder = folderOf({ 'quick.sql': 'SELECT 1', 'slow.sql': `-- @materialize: true\n${endless}` });
    const run = startSluice(['refresh'], folder);
    await vi.waitFor(() => expect(run.seen.stdout).toContain('✓ quick'), patiently);
    run.interrupt();
    expect(await run.ended).toMatchObject({ code: 130, stderr: '' });
  });
});

describe('serve and token', () => {
  async function serving(args, folder, env = {}) {
    const run = startSluice(['serve', '--port', '0', ...args], folder, env);
    await vi.waitFor(() => expect(run.seen.output).toContain('Serving at'), patiently);
    const [url] = /http:\/\/127\.0\.0\.1:\d+\/v1\/instances\/default\/api/.exec(run.seen.stdout);
    const fees = (token?) =>
      fetch(`${url}/fees`, { headers: token ? { authorization: `Bearer ${token.trim()}` } : {} });
    return { ...run, fees };
  }

  test('a token made beside the server opens it, and Ctrl-C stops it cleanly', async () => {
    const folder = folderOf(library);
    const server = await serving([], folder);
    const { stdout: token } = await sluice(
      ['token', folder, '--user', 'ida@town.example', '--expires', '2d'],
      folderOf(),
    );
    const { attr, exp } = JSON.parse(Buffer.from(token.split('.')[1], 'base64url').toString());
    expect(attr).toEqual({
      email: 'ida@town.example',
      domain: 'town.example',
      admin: false,
      groups: [],
      branch: 'harbour',
    });
    expect(Math.round((exp - Date.now() / 1000) / 3600)).toBe(48);

    expect(await (await server.fees(token)).json()).toEqual([{ branch: 'harbour', fees: 3.5 }]);
    expect((await server.fees()).status).toBe(403);
    expect(await sluice(['refresh'], folder)).toMatchObject({
      code: 1,
      stderr: expect.stringContaining(`in use by another Sluice process (pid ${server.child.pid})`),
    });
    server.interrupt();
    expect(await server.ended).toMatchObject({
      code: 0,
      stdout: expect.stringMatching(/fees 200 [^]*fees 403 [^]*Stopped.\n$/),
      stderr: '',
    });
  });

  test('SLUICE_TOKEN_SECRET stands in for the key, on embedded ClickHouse', async () => {
    const env = { SLUICE_TOKEN_SECRET: 'a secret of more than thirty-two bytes' };
    const folder = folderOf({
      ...library,
      'rill.yaml': 'olap_connector: clickhouse',
      'loans.sql': "SELECT 'hill' AS branch, 40 AS fee",
    });
    const server = await serving(['--require-token', '--quiet'], folder, env);
    const { stdout: token } = await sluice(['token', '--attr', 'branch=hill'], folderOf(), env);
    expect(await (await server.fees(token)).json()).toEqual([{ branch: 'hill', fees: 40 }]);
    expect((await server.fees()).status).toBe(401);
    server.child.kill('SIGTERM');
    expect(await server.ended).toMatchObject({ code: 0, output: expect.not.stringContaining('GET') });
    expect(existsSync(join(folder, 'tmp/sluice/token.key'))).toBe(false);
  });
});

describe('a policy that leaks under Rill', () => {
  const leaking = {
    ...library,
    'lending.yaml': library['lending.yaml'].replace(
      /security:.*/,
      'security: { access: true, exclude: [{ if: true, names: [Fees] }] }',
    ),
    'fees.yaml': 'type: api\nmetrics_sql: SELECT branch FROM lending',
  };

  test('fails check, unless --allow accepts it', async () => {
    const folder = folderOf(leaking);
    expect(await sluice(['check'], folder)).toMatchObject({
      code: 1,
      stdout: expect.stringMatching(/lending.yaml:5: error: .*\[policy-name-case\]/),
    });
    expect(await sluice(['check', '--allow', 'policy-name-case'], folder)).toMatchObject({
      code: 0,
      stdout: expect.stringContaining('0 errors'),
    });
  });

  test("is among a test's differences in the JSON report", async () => {
    const folder = folderOf({
      ...Object.fromEntries(Object.entries(leaking).map(([path, text]) => [`project/${path}`, text])),
      'a.sluice.yaml': `project: project
tests:
  branches: { resolver: api, properties: { api: fees }, result: { rows: [{ branch: harbour }, { branch: hill }] } }`,
    });
    const { code, stdout } = await sluice(['test', '--reporter', 'json'], folder);
    expect(code).toBe(1);
    expect(JSON.parse(stdout).testResults[0].assertionResults).toMatchObject([
      { status: 'failed', differences: ['policy-name-case'] },
    ]);
  });
});
