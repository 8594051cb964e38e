import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import { InvalidArgumentError, Option, type Command } from 'commander';
import { shellWord } from '../../text/display.ts';
import type { InitOptions } from '../../init/init.ts';
import { environmentChoices, settleChoices } from '../../run/choices.ts';
import { launcherWords } from '../launcher.ts';
import { print } from '../terminal.ts';
import { checkSuiteFlags, withServerFlags } from '../flags/suites.ts';

export function addInitCommand(program: Command): void {
  const command = program
    .command('init')
    .summary('write a first suite for a project')
    .description(
      'Write tests/<name>.sluice.yaml, with made-up rows (a fixture) in place of each source, and tests of each metrics view, policy, API and alert. In a folder with no project, write a small example. No file is ever overwritten.',
    )
    .argument('[project]', "the project's folder", '.')
    .option('--sample', 'copy real rows from the sources into the fixtures, using the secrets in .env')
    .addOption(
      new Option(
        '--extend',
        'add the missing columns, fixtures and tests to a suite, and change nothing else',
      ).conflicts('sample'),
    )
    .option('--name <name>', "the suite's name (default: the folder's name)", parseName);
  withServerFlags(command).action(async (folder: string, flags: InitOptions & { clickhouse?: string }) => {
    await checkSuiteFlags(flags, command);
    if (statSync(folder, { throwIfNoEntry: false })?.isFile())
      command.error(`error: ${folder} is not a folder`);
    const [{ initProject }, { summarize }] = await Promise.all([
      import('../../init/init.ts'),
      import('../../init/summary.ts'),
    ]);
    const own = (...words: string[]) => [...launcherWords(), ...words].map(shellWord).join(' ');
    const { clickhouse, druid } = settleChoices(flags, environmentChoices());
    print(summarize(await initProject(resolve(folder), { ...flags, clickhouse, druid }), own));
  });
}

function parseName(name: string): string {
  if (/^[\p{L}\p{N}_][\p{L}\p{N}_ .-]*$/u.test(name)) return name;
  throw new InvalidArgumentError('It must be a file name with no folder, such as sales.');
}
