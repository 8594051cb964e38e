import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { startServer } from '../../testing/clickhouse/server.ts';
import { contentsOf, folderOf, sqlTest } from '../../testing/folder.ts';
import { progressLine } from './mutate/run.ts';
import { useCommand } from '../../testing/command.ts';

const { sluice, startSluice } = useCommand();

const project = {
  'rill.yaml': 'mock_users: [{ email: ann@a.example, admin: true }, { email: bob@b.example }]\n',
  'total.yaml':
    "type: api\nsql: SELECT sum(range) AS n FROM range(4)\nsecurity:\n  access: '{{ .user.admin }}'\n",
  'a.sluice.yaml': `project: .
tests:
  t: { resolver: api, properties: { api: total }, claims: { user: ann@a.example }, result: { rows: [{ n: 6 }] } }
`,
};

test('--min-coverage fails a run whose tests pass, and --lcov writes its file', async () => {
  const folder = folderOf(project);
  const { code, stdout } = await sluice(
    ['test', '--min-coverage', '66.7', '--lcov', 'out/lcov.info'],
    folder,
  );
  expect(stdout).toContain('total.yaml:4  access to total: never denied');
  expect(stdout).toContain(
    'error: the coverage is 66.6%, and --min-coverage asks for 66.7%\n1 passed, 0 failed',
  );
  expect(code).toBe(1);
  expect(readFileSync(join(folder, 'out/lcov.info'), 'utf8')).toContain(
    'SF:total.yaml\nBRDA:4,0,0,1\nBRDA:4,0,1,0\n',
  );
  expect((await sluice(['test', '--min-coverage', '66.6'], folder)).code).toBe(0);
});

test('mutate shows the survivor, its change and its test, and leaves the folder as it was', async () => {
  const [folder, temporary] = [folderOf(project), folderOf()];
  expect(await sluice(['mutate', '--min-score', '50'], folder, { TMPDIR: temporary })).toMatchObject({
    code: 0,
    output: `Sluice made 2 mistakes on purpose, each in a copy of the project.

1 mistake in a policy that no test notices

  ✗ total.yaml:4  access to total: everyone is let in
      - access: '{{ .user.admin }}'
      + access: 'true'
    No test has a caller whom this rule turns away.

    This test catches it. Check its result, and add it to a.sluice.yaml:

      total_denied_to_bob:
        resolver: api
        properties: { api: total }
        claims: { user: bob@b.example }
        result: { error: action not allowed }

Caught

  policies  0 of 1  ░░░░░░░░░░░░░░░░░░░░   0.0%
  all       1 of 2  ██████████░░░░░░░░░░  50.0%

1 caught, 1 survived
`,
  });
  expect([contentsOf(folder), contentsOf(temporary)]).toEqual([project, {}]);
});

test('the json report has the standard output to itself, and --min-score sets the exit code', async () => {
  const { code, stdout, stderr } = await sluice(
    ['mutate', '--reporter', 'json', '--min-score', '51'],
    folderOf(project),
  );
  expect(JSON.parse(stdout).mutants).toMatchObject([
    { kind: 'open_access', status: 'survived' },
    { kind: 'swap_aggregate', status: 'killed', caughtBy: { title: 't [duckdb]' } },
  ]);
  expect(stderr).toContain('error: the score is 50%, and --min-score asks for 51%');
  expect(code).toBe(1);
});

test.each([
  [['mutate', '--min-score', '101'], 2, 'from 0 to 100'],
  [['mutate', '--output-file', 'x'], 2, 'needs --reporter json, html'],
  [['mutate', '--min-score', '100'], 1, 'nothing in which Sluice can make a mistake'],
])('%j', async (args, code, message) => {
  const folder = folderOf({
    'a.sluice.yaml': `tests:\n${sqlTest('a', 'SELECT 1 AS n', '{ rows: [{ n: 1 }] }')}`,
  });
  expect(await sluice(args, folder)).toMatchObject({ code, stderr: expect.stringContaining(message) });
});

test('Ctrl-C in the middle of a mutant leaves no folder and no database', async () => {
  const server = await startServer();
  onTestFinished(() => server.close());
  const databases = await server.databases();
  // The one mutant never ends.
  const files = {
    'a.sluice.yaml': `connectors: [clickhouse]
fixtures: { t: { rows: [{ n: 1 }] } }
variables: { n: 1 }
files:
  a.yaml:
    type: api
    union:
      - { sql: SELECT n FROM t }
      - { api: slow }
  slow.yaml:
    type: api
    connector: duckdb
    sql: SELECT (bit_xor(hash(range)) IS NULL)::BIGINT AS n FROM range({{ with .env.n }} 1 {{ else }} 1000000000000000 {{ end }})
tests:
  t: { resolver: api, properties: { api: a }, result: { rows: [{ n: 1 }, { n: 0 }] } }
`,
  };
  const [folder, temporary] = [folderOf(files), folderOf()];
  const run = startSluice(['mutate', '--timeout', '5m', '--clickhouse', server.url], folder, {
    TMPDIR: temporary,
  });
  await vi.waitFor(
    async () => {
      expect(Object.values(contentsOf(temporary)).join()).toContain('{{ with false }}');
      expect(await server.databases()).not.toEqual(databases);
    },
    { timeout: 40_000, interval: 100 },
  );
  run.interrupt();
  expect(await run.ended).toMatchObject({ code: 130, output: '' });
  expect([await server.databases(), contentsOf(temporary), contentsOf(folder)]).toEqual([
    databases,
    {},
    files,
  ]);
});

test.each([
  [true, /^\r.*Running the suites as they are: 2 tests.*\r\W\[2K$/s],
  [false, /^$/],
])('progress is one line on a terminal, which goes at the end (terminal: %s)', (isTTY, expected) => {
  vi.stubEnv('TERM', 'xterm');
  onTestFinished(() => void vi.unstubAllEnvs());
  let written = '';
  const line = progressLine({ isTTY, write: (text: unknown) => Boolean((written += String(text))) });
  line.show({ phase: 'baseline', passed: 2 });
  line.clear();
  expect(written).toMatch(expected);
  expect(written).not.toContain('\n');
});

test.each([
  ['true', 'Running the suites as they are: 2 tests\n'],
  ['', ''],
])('after half a minute, progress gives a line to a log in CI only (CI=%s)', (ci, expected) => {
  vi.stubEnv('CI', ci);
  const clock = vi.spyOn(performance, 'now').mockReturnValue(0);
  onTestFinished(() => {
    vi.unstubAllEnvs();
    clock.mockRestore();
  });
  let written = '';
  const line = progressLine({ isTTY: false, write: (text: unknown) => Boolean((written += String(text))) });
  clock.mockReturnValue(30_000);
  line.show({ phase: 'baseline', passed: 2 });
  expect(written).toBe(expected);
});
