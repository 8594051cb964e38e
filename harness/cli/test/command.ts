import { InvalidArgumentError, Option, type Command } from 'commander';
import { parseTargetNames } from '../../suite/target-names.ts';
import { parseAcceptance } from '../../run/choices.ts';
import { checkSuiteFlags, listParser, parseEngines, parsePercent, withServerFlags } from '../flags/suites.ts';
import { testReporters, type Shard, type TestFlags } from './flags.ts';

export function addTestCommand(program: Command): void {
  const command = program
    .command('test')
    .summary('run the tests in your suites')
    .description(
      'Run the tests in your suites. The exit code is 1 if a test fails, a suite is invalid, or no test matches.',
    )
    .argument('[paths...]', 'suites, or folders of them (default: testdata/*.yaml and **/*.sluice.yaml)')
    .optionsGroup('Which tests run:')
    .option(
      '-t, --test-name-pattern <pattern>',
      'run the tests whose title contains this text or matches this regular expression',
    )
    .option('--connector <engine>', 'run only on "duckdb", "clickhouse" or "druid"', parseEngines)
    .option('--shard <index/count>', 'run one part of the tests, such as 1/3', parseShard)
    .option('-w, --watch', 'rerun a suite when it, its project or its data changes')
    .optionsGroup('How they run:')
    .option('-u, --update', "write each test's answer into its suite, where the result is missing or differs")
    .option(
      '--accept <what>',
      'let --update also write "differences" (a result for each engine) or "errors" (an error in place of rows, or the reverse)',
      listParser(parseAcceptance),
    )
    .option('--strict', 'fail if a test relies on anything that Rill does differently, or if no test ran')
    .option(
      '--target <name>',
      'who answers the tests: "builtin" for Sluice (the default), "rill" for your Rill, or "builtin,rill" for both',
      listParser((name) => parseTargetNames(name).join()),
    )
    .option('--rill <program>', 'the Rill program for --target rill (default: rill on the PATH)');
  withServerFlags(command)
    .option(
      '--timeout <duration>',
      "how long a test may take, such as 90s or 5m (default: the suite's timeout, or 60s)",
    )
    .option('--keep', 'keep the temporary folders and databases, and print where they are')
    .optionsGroup('What is shown:')
    .option('--explain', "show each test's time range, policy, table and SQL")
    .option('--verbose', 'list every test')
    .option('--coverage', 'show the parts of the project that no test reaches')
    .addOption(
      new Option('--min-coverage <percent>', 'fail if the coverage is below this percentage')
        .argParser(parsePercent)
        .implies({ coverage: true }),
    )
    .addOption(
      new Option('--count-dashboards', 'count alerts and the policies of dashboards in the coverage').implies(
        {
          coverage: true,
        },
      ),
    )
    .addOption(
      new Option('--lcov <path>', 'write the coverage to this lcov file').implies({ coverage: true }),
    )
    .addOption(new Option('--reporter <name>', 'the format of the report').choices(testReporters))
    .option('--output-file <path>', 'write the json, junit or html report to this file')
    .action(async (paths: string[], flags: TestFlags) => {
      if (flags.accept && !flags.update) command.error('error: --accept needs --update');
      if (flags.outputFile !== undefined && !['json', 'junit', 'html'].includes(flags.reporter ?? ''))
        command.error('error: --output-file needs --reporter json, junit or html');
      const timeout = await checkSuiteFlags(flags, command);
      const { runTests } = await import('./run.ts');
      await runTests(paths, flags, timeout);
    });
}

function parseShard(text: string): Shard {
  const [index = 0, count = 0] = /^\d+\/\d+$/.test(text) ? text.split('/').map(Number) : [];
  if (index < 1 || index > count)
    throw new InvalidArgumentError('To split a run in three, use 1/3, 2/3 and 3/3.');
  return { index, count };
}
