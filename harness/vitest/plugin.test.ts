import { join } from 'node:path';
import { expect, test } from 'vitest';
import { repository, start, useCommand } from '../../testing/command.ts';
import { contentsOf, folderOf, sqlTest } from '../../testing/folder.ts';

const { built } = useCommand();
const stale = `connectors: [duckdb, clickhouse]\ntests:\n${sqlTest('a', 'SELECT 2 AS total', '{ rows: [{ total: 1 }] }')}`;

function project() {
  return folderOf({
    'vitest.config.mjs': `import { sluice } from ${JSON.stringify(built('harness/vitest/plugin.js'))};
      export default { plugins: [sluice()], test: { globals: true, cache: false } };`,
    'testdata/a.yaml': stale,
    'b.sluice.yaml': stale,
    'own.test.js': `test('their own', () => {});`,
  });
}

const node = (script: string, args: string[], folder: string, env = {}) =>
  start(process.execPath, [join(repository, script), ...args], folder, { NO_COLOR: '1', ...env }).ended;
const vitest = (args: string[], folder: string, env = {}) =>
  node('node_modules/vitest/vitest.mjs', ['run', ...args], folder, env);

test("suites run beside a user's own tests, and fail at their line", async () => {
  const temporary = folderOf();
  const args = ['--reporter=verbose', '--reporter=github-actions'];
  const { code, output } = await vitest(args, project(), { SLUICE_CONNECTORS: 'duckdb', TMPDIR: temporary });
  expect(output).toMatch(/Tests +2 failed \| 1 passed/);
  expect(output).toContain('❯ testdata/a.yaml:3:3');
  expect(output).toMatch(/^::error file=.*testdata\/a.yaml,title=.*a \[duckdb\],line=3/m);
  expect(output).not.toMatch(/\[clickhouse\]|register\.js/);
  expect([code, contentsOf(temporary)]).toEqual([1, {}]);
});

test('npm test -- --update <path> updates that file only', async () => {
  const folder = project();
  const { code, output } = await node('scripts/test.mjs', ['--update', 'testdata/a.yaml'], folder);
  expect(output).toContain('1 result written, 0 refused');
  expect(code).toBe(0);
  expect(contentsOf(folder)).toMatchObject({
    'testdata/a.yaml': stale.replace('total: 1', 'total: 2'),
    'b.sluice.yaml': stale,
  });
});

test('vitest --update <path>, which would update every suite, is refused', async () => {
  const folder = project();
  const { code, output } = await vitest(['--update', 'testdata/a.yaml'], folder);
  expect([code, output]).toEqual([1, expect.stringContaining('Put the path first')]);
  expect(contentsOf(folder)).toMatchObject({ 'testdata/a.yaml': stale, 'b.sluice.yaml': stale });
});
