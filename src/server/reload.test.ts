import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { write } from '../../testing/models/project.ts';
import { systemClock } from '../time/clock.ts';
import { endless, ok, patiently, refusal, serve, sqlApi } from '../../testing/serve.ts';

const view = (expression, more = {}) => ({
  type: 'metrics_view',
  model: 'loans',
  dimensions: [{ column: 'fee' }],
  measures: [{ name: 'n', expression }],
  ...more,
});
const files = {
  'models/loans.sql': '-- @materialize: true\nSELECT unnest([1, 2]) AS fee',
  'metrics/lending.yaml': view('sum(fee)'),
  'apis/total.yaml': { type: 'api', metrics_sql: 'SELECT n FROM lending' },
};
const n = (value) => ok([{ n: value }]);

async function watched() {
  const served = await serve(files, { watch: true });
  await served.untilHealth({ status: 'ok' });
  const loads = () => served.lines.filter((line) => line.includes('reloaded the project')).length;
  /** Changes files, and gives what is logged until the project has loaded again. */
  async function change(changes) {
    const [before, logged] = [loads(), served.lines.length];
    if (typeof changes === 'function') changes();
    else write(served.folder, changes);
    await vi.waitFor(() => expect(loads()).toBeGreaterThan(before), patiently);
    return served.lines.slice(logged).join('\n');
  }
  return { ...served, change };
}

test('changed, new and deleted files take effect', async () => {
  const { get, change, folder } = await watched();
  expect(await get('total')).toEqual(n(3));
  await change({ 'models/loans.sql': '-- @materialize: true\nSELECT 10 AS fee' });
  expect(await get('total')).toEqual(n(10));
  await change({ 'apis/rate.yaml': sqlApi('SELECT {{ default 1 .env.rate }} AS n') });
  expect(await get('rate')).toEqual(n(1));
  await change({ '.env': 'rate=7' });
  expect(await get('rate')).toEqual(n(7));
  await change(() => rmSync(join(folder, 'apis/total.yaml')));
  expect(await get('total')).toEqual(refusal(404, 'not found'));
});

test.each([
  ['an API that does not parse', 'apis/total.yaml', 'type: api\nmetrics_sql: [', /error: apis\/total.yaml:2/],
  [
    'a view that does not build',
    'metrics/lending.yaml',
    view('sum(fe)'),
    /error: metrics\/lending.yaml:\d+.*"n"/,
  ],
  [
    'a model that fails',
    'models/loans.sql',
    "-- @materialize: true\nSELECT error('no') AS fee",
    /model "loans"/,
  ],
  ['a broken rill.yaml', 'rill.yaml', 'olap_connector: [', /error: rill.yaml:1/],
])('%s leaves the last good version serving, until it is mended', async (_, path, content, told) => {
  const { get, change, health } = await watched();
  let asking = true;
  const meanwhile = (async () => {
    while (asking) expect(await get('total')).toEqual(n(3));
  })();
  expect(await change({ [path]: content })).toMatch(told);
  await change({ 'apis/other.yaml': sqlApi('SELECT 1') });
  asking = false;
  await meanwhile;
  expect(await health()).toMatchObject({ status: 'degraded', errors: 1 });

  await change({ [path]: files[path] ?? '' });
  expect(await health()).toMatchObject({ status: 'ok', errors: 0 });
});

test('a first policy with a mistake in it closes the view', async () => {
  const { get, change } = await watched();
  await change({ 'metrics/lending.yaml': view('sum(fee)', { security: { acess: false } }) });
  expect(await get('total')).toEqual(refusal(500, 'acess'));
});

test('a new policy holds while another model is still building', async () => {
  const { get, folder, untilHealth } = await watched();
  write(folder, { 'models/slow.sql': `-- @materialize: true\n${endless.duckdb}` });
  await untilHealth({ status: 'building' });
  write(folder, {
    'metrics/lending.yaml': view('sum(fee)', { security: { access: true, row_filter: 'fee = 2' } }),
  });
  await vi.waitFor(async () => expect(await get('total')).toEqual(n(2)), patiently);
});

test('a schedule refreshes its model, and health tells of a run that failed', async () => {
  let now = Date.UTC(2030, 0, 1, 0, 30);
  const clock = { ...systemClock, now: () => now, sleep: (_, signal) => systemClock.sleep(10, signal) };
  const refresh = { cron: '0 * * * *', run_in_dev: true };
  const { get, folder, lines, untilHealth } = await serve(
    {
      'fee.csv': 'fee\n1\n',
      'fees.yaml': { sql: "SELECT fee::INTEGER AS fee FROM read_csv('fee.csv')", incremental: true, refresh },
      'total.yaml': sqlApi('SELECT sum(fee) AS n FROM fees'),
    },
    { clock },
  );
  async function anHourLater(fee, status) {
    write(folder, { 'fee.csv': `fee\n${fee}\n` });
    now += 3_600_000;
    await untilHealth({ status });
  }
  await untilHealth({ status: 'ok' });
  await anHourLater('none', 'degraded');
  await vi.waitFor(async () => expect(await get('total')).toEqual(n(1)), patiently);
  await anHourLater(5, 'ok');
  expect(await get('total')).toEqual(n(6));
  expect(lines.join()).toMatch(/error: fees.yaml:2: model "fees".*refreshed fees/s);
});
