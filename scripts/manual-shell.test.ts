import { dirname } from 'node:path';
import { expect, test, vi } from 'vitest';
import { start, useCommand } from '../testing/command.ts';
import { expectToSucceed, myProject, needsRill, shellBlocks, withPrograms } from '../testing/manual-shell.ts';
import { textOf } from '../testing/manual.ts';

const { built } = useCommand();
const environment = () => withPrograms({ sluice: built('harness/cli/main.js') });

const { name, version } = JSON.parse(textOf('package.json'));
const installs = 'It needs the npm registry, so `npm run test:package` runs it.';
const measures = 'It takes minutes, and gives figures and not a verdict.';

/** The commands that this file cannot run, each with the reason. */
const notRun = {
  'npm ci': 'It would replace the packages that this test is using. `.ci/run` runs it.',
  'npm start': 'It may install packages. `npm test` runs the same suites.',
  'npm test': 'It runs this test.',
  'npm init -y': 'It only prepares the install that follows it.',
  [`npm install --save-dev ./${name}-${version}.tgz`]:
    'It needs the npm registry. `npm run test:package` installs from the same tarball.',
  'mkdir no-clickhouse': installs,
  "echo '{}' > no-clickhouse/package.json": installs,
  "npm pkg set devDependencies.chdb=file:no-clickhouse 'overrides.chdb=$chdb'": installs,
  'npm install --save-dev /path/to/sluice.tgz': installs,
  'npm run bench': measures,
  'npm run bench -- suites serve': measures,
  'SLUICE_RILL=rill npm run differential -- --connector duckdb --seed 1 --rounds 40':
    'It needs Rill, and asks 20,000 questions. `npm test` replays a sample of them.',
  'sluice test --clickhouse container': 'It needs Docker. The GitHub workflow has a job for it.',
  'sluice test --target rill': 'It needs Rill, so manual-shell.rill.test.ts runs it.',
  'sluice test --target rill --rill ./bin/rill': 'It needs Rill, so manual-shell.rill.test.ts runs it.',
  'sluice test --target builtin,rill': 'It needs Rill, so manual-shell.rill.test.ts runs it.',
  'sluice test --target builtin,rill --update --accept differences,errors':
    'It needs Rill, so manual-shell.rill.test.ts runs it.',
};

const isServer = ({ commands }) => commands[0].startsWith('sluice serve');
const runnable = shellBlocks
  .filter((block) => !isServer(block))
  .map(({ at, commands }) => ({ at, commands: commands.filter((command) => !(command in notRun)) }))
  .filter(({ commands }) => commands.length > 0);

test('the list of commands that are not run is up to date', () => {
  const all = shellBlocks.flatMap(({ commands }) => commands);
  expect(Object.keys(notRun).filter((command) => !all.includes(command))).toEqual([]);
  const risky = (command: string) => needsRill(command) || !/^(npx )?sluice /.test(command);
  expect(runnable.flatMap(({ commands }) => commands).filter(risky)).toEqual([]);
});

test.each(runnable)('the commands at $at succeed', async ({ commands }) => {
  await expectToSucceed(commands, myProject(), environment());
});

test.each(shellBlocks.filter(isServer))('the server at $at answers its caller', async ({ commands }) => {
  const [serve, ...calls] = commands;
  const [cwd, env] = [dirname(myProject()), environment()];
  // The default port may belong to another program, so the server takes a free one.
  const { seen } = start('sh', ['-c', `exec ${serve} --port 0`], cwd, env);
  const origin = await vi.waitFor(() => /http:\/\/[^/]+(?=\/)/.exec(seen.stdout)[0], { timeout: 60_000 });
  // The machine may lack curl, so the shell only prints its arguments, and Node sends the request.
  const script = ['curl() { printf "%s\\n" "$@"; }', ...calls].join('\n');
  const [flag, header, url] = (await start('sh', ['-ec', script], cwd, env).ended).stdout.split('\n');
  expect(flag).toBe('-H');
  const { pathname, search } = new URL(url);
  const response = await fetch(origin + pathname + search, { headers: [header.split(': ')] });
  expect(await response.json()).toEqual([{ branch: 'harbour', revenue: 3 }]);
});
