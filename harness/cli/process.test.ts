import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { startServer } from '../../testing/clickhouse/server.ts';
import { contentsOf, folderOf, sqlTest } from '../../testing/folder.ts';
import { useCommand } from '../../testing/command.ts';

const { sluice, startSluice } = useCommand();
const one = '{ rows: [{ n: 1 }] }';
const patiently = { timeout: 40_000, interval: 100 };

/** Runs a command with a hook that notes each module that any of its processes imports or requires. */
async function importsOf(args: string[]) {
  const folder = folderOf({
    'a.sluice.yaml': `tests:\n${sqlTest('a', 'SELECT 1 AS n', one)}`,
    'register.mjs': `import { appendFileSync } from 'node:fs'; import Module from 'node:module';
      Module.register('./hook.mjs', import.meta.url);
      const { require } = Module.prototype;
      Module.prototype.require = function (name) { appendFileSync('imports.txt', name + '\\n'); return require.call(this, name); };`,
    'hook.mjs': `import { appendFileSync } from 'node:fs';
      export function resolve(name, context, next) { appendFileSync('imports.txt', name + '\\n'); return next(name, context); }
      // The bundle names each library that it holds in a comment.
      export async function load(url, context, next) {
        const loaded = await next(url, context);
        for (const [, name] of String(loaded.source).matchAll(/^[/]{2} node_modules[/]([^/]+)/gm)) appendFileSync('imports.txt', name + '\\n');
        return loaded;
      }`,
  });
  const { code } = await sluice(args, folder, { NODE_OPTIONS: '--import ./register.mjs' });
  expect(code).toBe(0);
  return readFileSync(join(folder, 'imports.txt'), 'utf8')
    .split('\n')
    .filter((name) => !/^(\.|file:|\/)/.test(name))
    .join(' ');
}

test('--help loads no engine and no Vitest', async () => {
  const imports = await importsOf(['test', '--help']);
  expect(imports).toContain('commander');
  expect(imports).not.toMatch(/duckdb|clickhouse|chdb|vitest|zod/);
});

test('a run on DuckDB loads no ClickHouse and nothing else that it does not use', async () => {
  const imports = await importsOf(['test']);
  expect(imports).toContain('@duckdb/node-api');
  expect(imports).toContain('zod');
  expect(imports).not.toMatch(/clickhouse|chdb|testcontainers|vitest|re2js|ajv/);
});

test.each(['Ctrl-C', 'SIGTERM'])('%s leaves no folder, no database and no half-done update', async (how) => {
  const server = await startServer();
  onTestFinished(() => server.close());
  const databases = await server.databases();
  const hung = `${sqlTest('hung', 'SELECT sum(hash(range)) FROM range(1000000000000000)')}    connectors: [duckdb]\n`;
  const waiting = `  waiting:\n    connectors: [clickhouse]\n    steps:\n      - { resolver: sql, properties: { sql: SELECT n FROM t } }\n      - { resolver: sql, properties: { connector: duckdb, sql: "SELECT sum(hash(range)) FROM range(1000000000000000)" } }\n`;
  const files = {
    'a.sluice.yaml': `connectors: [duckdb, clickhouse]\nfixtures: { t: ${one} }\ntests:\n${hung}${waiting}`,
  };
  const [folder, temporary] = [folderOf(files), folderOf()];
  const run = startSluice(['test', '--update', '--clickhouse', server.url], folder, { TMPDIR: temporary });
  await vi.waitFor(async () => expect(await server.databases()).not.toEqual(databases), patiently);

  if (how === 'Ctrl-C') run.interrupt();
  else run.child.kill('SIGTERM');
  expect(await run.ended).toMatchObject({ code: how === 'Ctrl-C' ? 130 : 143, output: '' });
  expect([await server.databases(), contentsOf(temporary), contentsOf(folder)]).toEqual([
    databases,
    {},
    files,
  ]);
});

test('--watch reruns a suite when it, its project or its data changes', async () => {
  const suite = (result: string) =>
    `project: ../p\nfixtures: { t: { file: ../t.csv } }\ntests:\n${sqlTest('a', 'FROM m', result)}`;
  const folder = folderOf({ 'tests/a.yaml': suite(one), 'p/m.sql': 'SELECT n FROM t', 't.csv': 'n\n1\n' });
  const run = startSluice(['test', '--watch', 'a.yaml'], join(folder, 'tests'));
  async function after(path: string, text: string, expected: RegExp) {
    run.seen.output = '';
    // Written again until it is seen, since the watcher gives no sign of being ready.
    await vi.waitFor(
      () => {
        const isIdle = /^$|Ctrl-C to quit\.\s*$/.test(run.seen.output);
        if (isIdle && !expected.test(run.seen.output)) writeFileSync(join(folder, path), text);
        expect(run.seen.output).toMatch(expected);
      },
      { ...patiently, interval: 1500 },
    );
  }
  await vi.waitFor(() => expect(run.seen.output).toContain('1 passed, 0 failed\nWatching'), patiently);
  await after('p/m.sql', 'SELECT n + 40 AS n FROM t', /41[^]*1 failed/);
  await after('t.csv', 'n\n2\n', /42[^]*1 failed/);
  await after('tests/a.yaml', suite('{ rows: [{ n: 42 }] }'), /1 passed/);
});
