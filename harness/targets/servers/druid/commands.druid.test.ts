// Each command on a project whose OLAP is Druid.
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { useCommand } from '../../../../testing/command.ts';
import { druidUrl, tablesWith } from '../../../../testing/druid/server.ts';
import { contentsOf, folderOf, sqlTest, suiteOf } from '../../../../testing/folder.ts';
import { ok, patiently, serve } from '../../../../testing/serve.ts';
import { runSuite } from '../../../run/run-suite.ts';

const { sluice, startSluice } = useCommand();
const druid = await druidUrl();
const onDruid = { SLUICE_DRUID: druid };
const rill = process.env.SLUICE_RILL;
const total = 'SELECT total FROM traffic';

const projectOn = (table: string, dimension = '{ column: tags }') => ({
  'rill.yaml': 'olap_connector: druid',
  'connectors/druid.yaml': `type: connector\ndriver: druid\ndsn: ${new URL('/druid/v2/sql', druid)}`,
  'traffic.yaml': `type: metrics_view\ntable: ${table}\ntimeseries: __time\ndimensions: [${dimension}]\nmeasures: [{ name: total, expression: sum(n) }]`,
  'totals.yaml': `type: api\nmetrics_sql: ${total}`,
});

test("query and serve read the project's own Druid", async () => {
  const files = projectOn((await tablesWith(7)).stored);
  const queried = await sluice(['query', '--metrics-sql', total, '--format', 'csv'], folderOf(files));
  expect(queried).toMatchObject({ code: 0, stdout: 'total\n7\n' });
  expect(await (await serve(files)).get('totals')).toEqual(ok([{ total: 7 }]));
});

test.each(['builtin', ...(rill ? ['rill'] : [])])(
  'on the %s target, a test reads it only if it is live, and then loads no fixture',
  async (target) => {
    const { stored } = await tablesWith(7);
    const tests = {
      total: { resolver: 'metrics_sql', properties: { sql: total }, result: { rows: [{ total: 7 }] } },
    };
    async function run(keys: object) {
      const suite = { connectors: ['druid'], files: projectOn(stored), tests, ...keys };
      return (await runSuite(suiteOf(JSON.stringify(suite)), { druid, target, rill })).tests[0];
    }
    expect(await run({ live: ['druid'] })).toMatchObject({ status: 'passed' });
    expect((await run({})).message).toMatch(/not found|does not exist/);
    const fixtures = { [stored]: { rows: [{ n: 7 }] } };
    expect((await run({ live: ['druid'], fixtures })).message).toMatch(
      /takes no fixture|cannot hold a fixture/,
    );
  },
);

test('init writes a suite that passes on Druid, fills its lookups, and catches mutants', async () => {
  const folder = folderOf(projectOn('visits', `{ name: region, expression: "LOOKUP(town, 'regions')" }`));
  const initialised = await sluice(['init', '--name', 'first'], folder, onDruid);
  expect(initialised).toMatchObject({ code: 0, stderr: expect.not.stringContaining('Starting Druid') });
  expect(await sluice(['test', '--update'], folder, onDruid)).toMatchObject({ code: 0 });
  const suite = contentsOf(folder)['tests/first.sluice.yaml'];
  expect(suite).toMatch(/^connectors: \[druid\]/m);
  expect(suite).toMatch(/region,total\n +v_a,\d+/);
  expect((await sluice(['mutate'], folder, onDruid)).stdout).toMatch(/\b[1-9]\d* caught, 0 survived/);
});

test('a sample keeps a multi-value dimension as a list', async () => {
  const folder = folderOf(projectOn((await tablesWith(7)).stored));
  expect(await sluice(['init', '--sample', '--name', 'first'], folder, onDruid)).toMatchObject({ code: 0 });
  expect(contentsOf(folder)['tests/first.sluice.yaml']).toContain('tags: [new, web]');
});

test.skipIf(process.env.SLUICE_DRUID && spawnSync('java', ['-version']).error)(
  'Ctrl-C stops the local Druid, and removes its files',
  async () => {
    const temporary = folderOf();
    const suite = suiteOf(`connectors: [druid]\ntests:\n${sqlTest('one', 'SELECT 1', '{ rows: [] }')}`);
    const run = startSluice(['test', suite], temporary, { TMPDIR: temporary });
    // ZooKeeper's folder shows that Java has got past its own start.
    const started = () =>
      readdirSync(temporary, { recursive: true, encoding: 'utf8' }).find((path) =>
        path.endsWith('zookeeper'),
      );
    await expect.poll(started, patiently).toBeDefined();
    const home = join(temporary, started(), '..');
    const { pid } = JSON.parse(readFileSync(join(home, 'state.json'), 'utf8'));
    expect(process.kill(pid, 0)).toBe(true);

    run.interrupt();
    await run.ended;
    await vi.waitFor(() => expect(() => process.kill(pid, 0)).toThrow('ESRCH'), patiently);
    expect(existsSync(home)).toBe(false);
  },
);
