import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { repository, useCommand } from '../../../testing/command.ts';
import { folderOf, sqlTest } from '../../../testing/folder.ts';
import { runSuite } from '../../run/run-suite.ts';

const { sluice } = useCommand();
const good = `tests:\n${sqlTest('a', 'SELECT 1 AS n', '{ rows: [{ n: 1 }] }')}`;

function firstBlock(page: string, pattern: RegExp): string {
  const blocks = [...readFileSync(join(repository, page), 'utf8').matchAll(/^```ya?ml\n([^]*?)^```$/gm)];
  return blocks.map(([, code]) => code).find((code) => pattern.test(code));
}

test("each step of the manual's first workflow is green on the example project", async () => {
  const { steps } = parse(firstBlock('docs/guides/ci.md', /pull_request/)).jobs.sluice;
  const commands = steps.flatMap(({ run }) => /^npx sluice (.*)/.exec(run)?.[1] ?? []);
  expect(commands).toHaveLength(3);
  for (const command of commands) {
    const job = await sluice(command.split(' '), join(repository, 'examples/parcels'), {
      GITHUB_ACTIONS: 'true',
    });
    expect(job.code, job.output).toBe(0);
  }
});

test("every job of the manual's workflow is green on the manual's suites, and each test runs once", async () => {
  const { strategy, steps } = parse(firstBlock('docs/guides/ci.md', /matrix:/)).jobs.sluice;
  const folder = folderOf({
    'a.sluice.yaml': firstBlock('README.md', /^tests:/m),
    // This one is alone in its shard, and runs on DuckDB only.
    'b.sluice.yaml': good,
    'c.sluice.yaml': firstBlock('docs/reference/queries.md', /^tests:/m),
  });
  const command = steps.at(-1).run.replace('npx sluice ', '');
  const passedIn = ({ output }) => Number(/^(\d+) passed/m.exec(output)[1]);
  const counts = [];
  for (const connector of strategy.matrix.connector) {
    for (const shard of strategy.matrix.shard) {
      const args = command.replace(/\$\{\{ matrix\.(\w+) \}\}/g, (_, key) => ({ connector, shard })[key]);
      const job = await sluice(args.split(' '), folder, { GITHUB_ACTIONS: 'true' });
      expect(job.code, job.output).toBe(0);
      if (passedIn(job) === 0)
        expect(job.output).toContain(`warning: no test in this shard runs on ${connector}`);
      counts.push(passedIn(job));
    }
  }
  expect(counts).toContain(0);
  expect(counts.reduce((sum, each) => sum + each)).toBe(passedIn(await sluice(['test'], folder)));
});

test.each([
  [[], 0, 'warning: no test ran, as all were skipped\n0 passed, 0 failed, 1 skipped'],
  [['--strict'], 1, 'error: no test ran, as all were skipped'],
  [['--shard', '2/2'], 0, 'warning: no test ran, as this shard has none'],
  [['--shard', '2/2', '--strict'], 1, 'error: no test ran, as this shard has none'],
  [['--shard', '2/2', '-t', 'a'], 1, 'error: no test in this shard matches "a"'],
])('a run in which no test ran says so: %j exits %i', async (flags, code, message) => {
  const folder = folderOf({ 'a.sluice.yaml': `${good}    skip: later\n` });
  expect(await sluice(['test', ...flags], folder)).toMatchObject({
    code,
    output: expect.stringContaining(message),
  });
});

test('runSuite fails a suite whose tests are all skipped only if it is strict', async () => {
  const path = join(folderOf({ 'a.yaml': `${good}    skip: later\n` }), 'a.yaml');
  expect([(await runSuite(path)).ok, (await runSuite(path, { strict: true })).ok]).toEqual([true, false]);
});
