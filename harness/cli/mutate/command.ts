import { Option, type Command } from 'commander';
import { checkSuiteFlags, parseEngines, parsePercent, withServerFlags } from '../flags/suites.ts';
import { mutationReporters, type MutateFlags } from './flags.ts';

export function addMutateCommand(program: Command): void {
  const command = program
    .command('mutate')
    .summary('list the mistakes that no test would notice')
    .description(
      'Make one small mistake at a time in a copy of the project, and list the mistakes that no test notices. ' +
        'The exit code is 1 if a test already fails, there is nothing to change, or the score is below --min-score.',
    )
    .argument('[paths...]', 'suites, or folders of them (default: testdata/*.yaml and **/*.sluice.yaml)')
    .option(
      '--min-score <percent>',
      'fail if the tests catch less than this percentage of the mistakes',
      parsePercent,
    )
    .option('--policies', 'make mistakes only in security policies')
    .option('--connector <engine>', 'run only on "duckdb", "clickhouse" or "druid"', parseEngines);
  withServerFlags(command)
    .option('--timeout <duration>', 'how long a test may take; a mistake that makes it hang counts as caught')
    .option('--verbose', 'list every mistake, with the test that caught it')
    .addOption(new Option('--reporter <name>', 'the format of the report').choices(mutationReporters))
    .option('--output-file <path>', 'write the json, html or stryker report to this file')
    .action(async (paths: string[], flags: MutateFlags) => {
      if (flags.outputFile !== undefined && (flags.reporter ?? 'default') === 'default')
        command.error('error: --output-file needs --reporter json, html or stryker');
      const timeout = await checkSuiteFlags(flags, command);
      const { runMutation } = await import('./run.ts');
      await runMutation(paths, flags, timeout);
    });
}
