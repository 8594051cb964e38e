import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import { InvalidArgumentError, Option, type Command } from 'commander';
import { shellWord } from '../../text/display.ts';
import type { InitOptions } from '../../init/init.ts';
import { launcherWords } from '../launcher.ts';
import { print } from '../terminal.ts';
import { checkSuiteFlags } from '../flags/suites.ts';

export function addInitCommand(program: Command): void {
  program
    .command('init')
    .summary('write a first suite for a project')
    .description(
      'Write tests/<name>.sluice.yaml: a fixture for each source, and tests of each metrics view, policy, API and alert. In a folder with no project, write a small example. No file is ever overwritten.',
    )
    .argument('[project]', "the project's folder", '.')
    .option('--sample', "take the fixtures' rows from the live sources, with the secrets in .env")
    .addOption(
      new Option(
        '--extend',
        'add the missing columns, fixtures and tests to a suite, and change nothing else',
      ).conflicts('sample'),
    )
    .option('--name <name>', "the suite's name (default: the folder's)", parseName)
    .option('--clickhouse <source>', '"embedded", "container" or a URL')
    .option('--druid <source>', '"local" or a URL')
    .action(async (folder: string, flags: InitOptions & { clickhouse?: string }, command: Command) => {
      await checkSuiteFlags(flags, command);
      if (statSync(folder, { throwIfNoEntry: false })?.isFile())
        command.error(`error: ${folder} is no folder`);
      const [{ initProject }, { summarize }] = await Promise.all([
        import('../../init/init.ts'),
        import('../../init/summary.ts'),
      ]);
      const own = (...words: string[]) => [...launcherWords(), ...words].map(shellWord).join(' ');
      print(summarize(await initProject(resolve(folder), flags), own));
    });
}

function parseName(name: string): string {
  if (/^[\p{L}\p{N}_][\p{L}\p{N}_ .-]*$/u.test(name)) return name;
  throw new InvalidArgumentError('It is a file name with no folder, such as sales.');
}
