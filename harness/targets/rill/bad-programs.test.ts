// A Rill that is missing, too old, dying or stuck, each played by a small script.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { useCommand } from '../../../testing/command.ts';
import { folderOf, sqlTest, suiteOf } from '../../../testing/folder.ts';
import { programOf } from '../../../testing/rill/programs.ts';
import { runSuite } from '../../run/run-suite.ts';

const { sluice, startSluice } = useCommand();

// Any error would do for this test, so it shows that a broken Rill never counts as the expected one.
const suite = `tests:\n${sqlTest('one', 'SELECT 1', '{ error_matches: . }')}`;

/** A server with a parser and one model in this status. `otherwise` is the code that answers any other route. */
function serving(status: string, otherwise = '', failedListings = 0): string {
  const resources = [
    {
      meta: {
        name: { kind: 'ProjectParser', name: 'parser' },
        stateVersion: 2,
        reconcileStatus: 'RECONCILE_STATUS_IDLE',
      },
      projectParser: { state: {} },
    },
    { meta: { name: { kind: 'Model', name: 'orders' }, reconcileStatus: `RECONCILE_STATUS_${status}` } },
  ];
  const script = `console.log('{"level":"info","msg":"the last line"}');
    let failures = ${failedListings};
    require('http').createServer(({ url }, response) => {
      if (url === '/v1/ping') response.end('{"version":"0.1.2 (build commit: abc)"}');
      else if (url.endsWith('/resources') && failures-- > 0) response.writeHead(500).end('{}');
      else if (url.endsWith('/resources')) response.end('${JSON.stringify({ resources })}');
      else { ${otherwise} }
    }).listen(process.argv[process.argv.indexOf('--port') + 1], '127.0.0.1');`;
  return `exec '${process.execPath}' '${join(folderOf({ 'rill.cjs': script }), 'rill.cjs')}' "$@"`;
}

test.for([
  [
    'knows no such flag',
    () => 'echo "unknown flag: --pull-env" >&2; exit 2',
    /Rill exited with code 2\nThe end of its log:\n +unknown flag/,
  ],
  [
    'lacks a route',
    () => serving('IDLE', "response.writeHead(404).end('Not Found')"),
    /Rill 0.1.2 is too old: it has no route \/query\/resolver.*info +the last line/s,
  ],
  ['dies in a query', () => serving('IDLE', 'process.exit(3)'), /Rill exited with code 3.*the last line/s],
  ['never settles', () => serving('RUNNING'), /timed out.*Rill has not finished orders.*the last line/s],
] as const)('a Rill that %s fails the test, with the end of its log', async ([what, script, message]) => {
  const timeout = what === 'never settles' ? 5000 : undefined;
  const { tests } = await runSuite(suiteOf(suite), { target: 'rill', rill: programOf(script()), timeout });
  expect(tests).toMatchObject([{ status: 'failed', message: expect.stringMatching(message) }]);
});

test.for(['panic caught: index out of range', 'context deadline exceeded'])(
  '"%s" is no expected error',
  async (message) => {
    const rill = programOf(serving('IDLE', `response.writeHead(400).end('{"message":"${message}"}')`));
    expect((await runSuite(suiteOf(suite), { target: 'rill', rill })).tests).toMatchObject([
      { status: 'failed' },
    ]);
  },
);

test('a policy that fails is the same refusal in either wording', async () => {
  const message = 'security policy: failed to resolve access';
  const rill = programOf(serving('IDLE', `response.writeHead(400).end('{"message":"${message}"}')`));
  const text = `files:
  a.yaml: { type: api, sql: SELECT 1, security: { access: '{{ .user.admin }}' } }
tests:
  t: { resolver: api, properties: { api: a }, result: { error: that is not set } }`;
  expect((await runSuite(suiteOf(text), { target: 'rill', rill })).tests).toMatchObject([
    { status: 'passed' },
  ]);
});

test('a listing of resources that fails once is asked for again', async () => {
  const script = serving('IDLE', `response.writeHead(400).end('{"message":"refused"}')`, 1);
  const { tests } = await runSuite(suiteOf(suite), { target: 'rill', rill: programOf(script) });
  expect(tests).toMatchObject([{ status: 'passed' }]);
});

test('a model that Rill lists as idle before it has scheduled it is waited for', async () => {
  const script = `let polls = 0;
    const listed = (kind, stateVersion, more) => ({
      meta: { name: { kind, name: kind }, stateVersion, reconcileStatus: 'RECONCILE_STATUS_IDLE' }, ...more });
    require('http').createServer(({ url }, response) => response.end(JSON.stringify(
      url === '/v1/ping' ? { version: '1' } : url.endsWith('/resources')
        ? { resources: [listed('ProjectParser', 2, { projectParser: { state: {} } }), listed('Model', ++polls > 3 ? 2 : 1)] }
        : { data: [{ built: polls > 3 }] },
    ))).listen(process.argv[process.argv.indexOf('--port') + 1], '127.0.0.1');`;
  const rill = programOf(`exec '${process.execPath}' '${join(folderOf({ 'r.cjs': script }), 'r.cjs')}' "$@"`);
  const path = suiteOf(`tests:\n${sqlTest('one', 'SELECT true AS built', '{ rows: [{ built: true }] }')}`);
  expect((await runSuite(path, { target: 'rill', rill })).tests).toMatchObject([{ status: 'passed' }]);
});

test('a missing Rill is exit 1, and the flag wins over the variable', async () => {
  const folder = folderOf({ 'a.sluice.yaml': suite });
  const env = { SLUICE_TARGET: 'builtin', SLUICE_RILL: 'no-such-rill' };
  const { code, output } = await sluice(['test', '--target', 'rill', '-t', 'on rill'], folder, env);
  expect(output).toContain(
    'there is no program "no-such-rill" on the PATH; install Rill, or name it with --rill',
  );
  expect(output).toContain('test --target rill a.sluice.yaml -t');
  expect(code).toBe(1);
});

test('a missing Rill is told once, and one that is named but not the target is warned of', async () => {
  const tests = ['a', 'b'].map((name) => sqlTest(name, 'SELECT 1 AS n', '{ rows: [{ n: 1 }] }'));
  const folder = folderOf({ 'a.sluice.yaml': `tests:\n${tests.join('')}` });
  const { output } = await sluice(['test', '--target', 'rill', '--rill', 'no-such-rill'], folder);
  expect(output.match(/there is no program|2 failed\n/g)).toEqual(['there is no program', '2 failed\n']);
  expect(await sluice(['test', '--rill', 'no-such-rill'], folder)).toMatchObject({
    code: 0,
    output: expect.stringContaining('warning: no test ran on Rill'),
  });
});

test("the report gives Rill's version", async () => {
  const rill = programOf(serving('IDLE', `response.writeHead(400).end('{"code":3,"message":"no"}')`));
  const env = { SLUICE_TARGET: 'rill', SLUICE_RILL: rill };
  const { code, stdout, stderr } = await sluice(
    ['test', '--reporter', 'json'],
    folderOf({ 'a.sluice.yaml': suite }),
    env,
  );
  expect(stderr).toMatch(/✓ one \[duckdb on rill].*target: Rill 0.1.2\n1 passed/s);
  expect(JSON.parse(stdout).rillVersion).toBe('Rill 0.1.2');
  expect(code).toBe(0);
});

test('an unknown target is refused', async () => {
  await expect(runSuite(suiteOf(suite), { target: 'builtin,ril' })).rejects.toThrow('unknown target "ril"');
});

test.for(['SIGINT', 'SIGKILL'])('no Rill and no folder of it outlives a run that gets %s', async (signal) => {
  const [notes, temporary] = [join(folderOf(), 'pid'), folderOf()];
  const rill = programOf(`echo $$ > '${notes}'\n${serving('RUNNING')}`);
  const run = startSluice(
    ['test', '--target', 'rill', '--rill', rill],
    folderOf({ 'a.sluice.yaml': suite }),
    { TMPDIR: temporary },
  );
  const patiently = { timeout: 60_000 };
  await vi.waitUntil(() => existsSync(notes) && readFileSync(notes, 'utf8'), patiently);
  process.kill(-run.child.pid!, signal);
  await run.ended;
  await vi.waitFor(() => {
    expect(() => process.kill(Number(readFileSync(notes, 'utf8')), 0)).toThrow('ESRCH');
    expect(
      readdirSync(temporary, { recursive: true }).filter((path) => path.includes('sluice-rill')),
    ).toEqual([]);
  }, patiently);
});
