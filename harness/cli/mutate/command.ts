import { Option, type Command } from 'commander';
import { checkSuiteFlags, parseEngines, parsePercent } from '../flags/suites.ts';
import { mutationReporters, type MutateFlags } from './flags.ts';

export function addMutateCommand(program: Command): void {
  program
    .command('mutate')
    .summary('list the breaks of the project that no test notices')
    .description(
      'Break a copy of the project in one small way at a time, and list the breaks that no test notices. ' +
        'Exit 1: a suite fails as it is, there is nothing to break, or the score is under --min-score.',
    )
    .argument('[paths...]', 'suites, or folders of them (default: testdata/*.yaml and **/*.sluice.yaml)')
    .option('--min-score <percent>', 'fail if the tests catch less than this', parsePercent)
    .option('--policies', 'break security policies only')
    .option('--connector <engine>', 'run on "duckdb", "clickhouse" or "druid" only', parseEngines)
    .option('--clickhouse <source>', '"embedded", "container" or a URL')
    .option('--druid <source>', '"local" or a URL')
    .option('--timeout <duration>', "each test's time, after which a mutant counts as caught")
    .option('--verbose', 'list every mutant, with the test that caught it')
    .addOption(new Option('--reporter <name>', 'the form of the report').choices(mutationReporters))
    .option('--output-file <path>', 'write the json, html or stryker report here')
    .action(async (paths: string[], flags: MutateFlags, command: Command) => {
      if (flags.outputFile !== undefined && (flags.reporter ?? 'default') === 'default')
        command.error('error: --output-file goes with --reporter json or html, or stryker');
      const timeout = await checkSuiteFlags(flags, command);
      const { runMutation } = await import('./run.ts');
      await runMutation(paths, flags, timeout);
    });
}
