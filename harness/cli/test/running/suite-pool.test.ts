import { existsSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { start, useCommand } from '../../../../testing/command.ts';
import { contentsOf, folderOf, sqlTest } from '../../../../testing/folder.ts';

const { sluice, startSluice, built } = useCommand();
const one = '{ rows: [{ n: 1 }] }';
const good = `tests:\n${sqlTest('a', 'SELECT 1 AS n', one)}`;
const endless = `tests:\n${sqlTest('a', 'SELECT sum(hash(range)) AS n FROM range(1000000000000000)', one)}`;
const patiently = { timeout: 90_000, interval: 100 };

/** Gives the command two cores and a keyboard, and has a worker write its id to `worker.pid` as it starts. */
const hook = `import { writeFileSync } from 'node:fs'; import os from 'node:os'; import Module from 'node:module';
  os.availableParallelism = () => 2;
  Module.syncBuiltinESMExports();
  if (process.send) writeFileSync('worker.pid', String(process.pid));
  else Object.assign(process.stdin, { isTTY: true, setRawMode: () => process.stdin });`;

function startHooked(args: string[], files: Record<string, string>) {
  const [folder, temporary] = [folderOf({ ...files, 'hook.mjs': hook }), folderOf()];
  const run = startSluice(args, folder, { NODE_OPTIONS: '--import ./hook.mjs', TMPDIR: temporary });
  const path = join(folder, 'worker.pid');
  const worker = () => vi.waitUntil(() => existsSync(path) && Number(readFileSync(path, 'utf8')), patiently);
  /** Does something in watch mode, and gives what the run that follows prints. */
  async function after(action: () => unknown): Promise<string> {
    run.seen.output = '';
    action();
    await vi.waitFor(() => expect(run.seen.output).toContain('Ctrl-C to quit.'), patiently);
    return run.seen.output;
  }
  return { ...run, folder, temporary, worker, after };
}

test('a long suite does not hold up the others, and Ctrl-C leaves no worker and no folder', async () => {
  const files = { 'a.sluice.yaml': endless, 'b.sluice.yaml': good, 'c.sluice.yaml': endless };
  const run = startHooked(['test', '--timeout', '5m'], files);
  await vi.waitFor(() => expect(run.seen.output).toContain('✓ b.sluice.yaml  1 passed'), patiently);
  const worker = await run.worker();
  run.interrupt();
  expect(await run.ended).toMatchObject({ code: 130, output: expect.stringMatching(/^✓ b.*\n$/) });
  expect(() => process.kill(worker, 0)).toThrow('ESRCH');
  expect(contentsOf(run.temporary)).toEqual({});
});

test('a statement that the engine cannot stop fails its test, and the run ends with exit 1', async () => {
  const stuck = sqlTest(
    'a',
    "SELECT levenshtein(repeat('a', 900000), repeat('b', 900000 + range)) AS n FROM range(1)",
    one,
  );
  const [folder, temporary] = [folderOf({ 'a.sluice.yaml': `tests:\n${stuck}` }), folderOf()];
  const { code, output } = await sluice(['test', '--timeout', '3s'], folder, { TMPDIR: temporary });
  expect(output).toMatch(/timed out after 3 s[^]*0 passed, 1 failed\n$/);
  expect([code, contentsOf(temporary)]).toEqual([1, {}]);
});

test('a report that is larger than a pipe arrives whole', async () => {
  const tests = Array.from(
    { length: 1000 },
    (_, n) => `${sqlTest(`t${n}`, 'SELECT 1', one)}    skip: later\n`,
  );
  const folder = folderOf({ 'a.sluice.yaml': `tests:\n${tests.join('')}` });
  const command = [process.execPath, built('harness/cli/main.js'), 'test', '--reporter', 'json'];
  const { stdout } = await start('sh', ['-c', '"$@" | cat', 'sh', ...command], folder).ended;
  expect(JSON.parse(stdout).numPendingTests).toBe(1000);
});

test('watch mode outlives its worker, and keeps the next one for later runs', async () => {
  const run = startHooked(['test', '--watch', '--timeout', '5m'], { 'a.sluice.yaml': endless });
  const first = await run.worker();
  expect(await run.after(() => process.kill(first, 'SIGKILL'))).toContain(
    'error: a.sluice.yaml did not finish: a worker process died',
  );
  // A file that is moved into place changes once, and so causes one run.
  writeFileSync(join(run.folder, 'next'), good);
  const edit = () => renameSync(join(run.folder, 'next'), join(run.folder, 'a.sluice.yaml'));
  expect(await run.after(edit)).toContain('1 passed, 0 failed');
  const second = await run.worker();
  expect(await run.after(() => run.child.stdin.write('r'))).toContain('1 passed, 0 failed');
  expect([second === first, await run.worker()]).toEqual([false, second]);
});

test('the keys of watch mode filter, rerun, update and end', async () => {
  const stale = `${good}${sqlTest('b', 'SELECT 2 AS n', one)}`;
  const run = startHooked(['test', '--watch'], { 'good.sluice.yaml': good, 'stale.sluice.yaml': stale });
  const press = (keys: string) => run.after(() => run.child.stdin.write(keys));
  async function answer(key: string, text: string) {
    run.child.stdin.write(key);
    await vi.waitFor(() => expect(run.seen.output).toMatch(/: $/), patiently);
    return press(`${text}\n`);
  }
  expect(await run.after(() => {})).toContain('\n2 passed, 1 failed');
  expect(await press('f')).toContain('\n1 passed, 1 failed');
  expect(await answer('t', '^a')).toContain('\n2 passed, 0 failed');
  expect(await answer('p', 'good')).toContain('\n1 passed, 0 failed');
  expect(await press('a')).toContain('\n2 passed, 1 failed');
  expect(await press('u')).toContain('1 result written');
  // The update changes the suite, which therefore runs once more.
  await vi.waitFor(
    () => expect(run.seen.output).toMatch(/quit\.[^]*\n2 passed, 0 failed\nWatching/),
    patiently,
  );
  run.child.stdin.write('q');
  expect([(await run.ended).code, contentsOf(run.temporary)]).toEqual([0, {}]);
});
