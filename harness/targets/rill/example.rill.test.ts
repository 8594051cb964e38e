// The example project, and a first suite that `init` writes for it, on a real Rill.
import { cpSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { repository, useCommand } from '../../../testing/command.ts';
import { folderOf } from '../../../testing/folder.ts';
import { realRill } from '../../../testing/rill/programs.ts';

const { sluice } = useCommand();

async function expectToHoldOnRill(folder: string) {
  const { stdout } = await sluice(
    ['test', '--target', 'rill', '--rill', realRill!, '--reporter', 'json'],
    folder,
  );
  const tests = JSON.parse(stdout).testResults.flatMap((suite) => suite.assertionResults);
  const withStatus = (wanted: string) => tests.filter(({ status }) => status === wanted);
  // Rill of July 2026 does not apply an API's `security`, and so gives rows where a refusal is expected.
  const isServed = ({ failureMessages }) =>
    /an error was expected.*action not allowed/s.test(failureMessages[0]);
  const failures = withStatus('failed').filter((each) => !(each.title.includes('track') && isServed(each)));
  expect(failures.map(({ failureMessages }) => failureMessages[0])).toEqual([]);
  expect(tests.length).toBeGreaterThan(10);
  expect(withStatus('skipped').length).toBeLessThanOrEqual(tests.length / 10);
}

test('the example holds, and at most a tenth of it is skipped', async () => {
  await expectToHoldOnRill(join(repository, 'examples/parcels'));
});

test('so does a suite from init', async () => {
  const folder = folderOf();
  cpSync(join(repository, 'examples/parcels'), folder, { recursive: true });
  rmSync(join(folder, 'tests'), { recursive: true });
  expect(await sluice(['init'], folder)).toMatchObject({ code: 0 });
  await sluice(['test', '--update'], folder);
  await expectToHoldOnRill(folder);
});
