import { existsSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { Command } from 'commander';
import colors from 'tinyrainbow';
import { count } from '../../text/wording.ts';
import { showPlace } from '../../text/display.ts';
import { withoutControls } from '../../text/printable.ts';
import { annotation, isOnGithubActions } from '../annotations.ts';
import { listParser } from '../flags/suites.ts';
import { print, setUpTerminal } from '../terminal.ts';

interface CheckFlags {
  readonly strict?: boolean;
  readonly allow?: readonly string[];
}

export function addCheckCommand(program: Command): void {
  program
    .command('check')
    .summary("list a project's problems, without connecting to anything")
    .description(
      "List the problems in a project's files, in both the dev and the prod environment. This connects to nothing and does not read .env. The exit code is 1 if there is an error.",
    )
    .argument('[project]', "the project's folder", '.')
    .option('--strict', 'fail on warnings too')
    .option(
      '--allow <ids>',
      'do not report these differences from Rill; each report ends with its id in brackets',
      listParser(String),
    )
    .action(async (folder: string, flags: CheckFlags, command: Command) => {
      if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory())
        command.error(`error: there is no project folder at ${folder}`);
      const { unknownDifference } = await import('../../../src/base/index.ts');
      const unknown = flags.allow?.map(unknownDifference).find(Boolean);
      if (unknown) command.error(`error: ${unknown}`);
      process.exitCode = (await check(resolve(folder), flags)) ? 0 : 1;
    });
}

async function check(folder: string, { strict, allow = [] }: CheckFlags): Promise<boolean> {
  const { checkProject } = await import('../../../src/index.ts');
  setUpTerminal();
  const { resources, problems: found } = await checkProject(folder);
  const problems = found.filter(({ difference }) => !difference || !allow.includes(difference));
  if (resources === 0 && !['rill.yaml', 'rill.yml'].some((name) => existsSync(join(folder, name))))
    throw new Error(
      `${folder} holds no Rill project; name the folder that has rill.yaml, or run "sluice init" for an example`,
    );

  for (const { severity, place, message, only } of problems) {
    const label = (severity === 'error' ? colors.red : colors.yellow)(severity);
    const where = { ...place, path: join(folder, place.path) };
    const scope = only ? ` in ${only}` : '';
    print(`${showPlace(where)}: ${label}${scope}: ${withoutControls(message)}`);
    if (isOnGithubActions())
      process.stdout.write(`${annotation(severity, where, `sluice check${scope}`, message)}\n`);
  }
  const errors = problems.filter(({ severity }) => severity === 'error').length;
  const summary = [
    count(resources, 'resource'),
    count(errors, 'error'),
    count(problems.length - errors, 'warning'),
  ];
  print(`${problems.length > 0 ? '\n' : ''}${summary.join(', ')}`);
  return (strict ? problems.length : errors) === 0;
}
