import { InvalidArgumentError, Option, type Command } from 'commander';
import { parseTargetNames } from '../../suite/target-names.ts';
import { parseAcceptance } from '../../run/choices.ts';
import { checkSuiteFlags, listParser, parseEngines, parsePercent } from '../flags/suites.ts';
import { testReporters, type Shard, type TestFlags } from './flags.ts';

export function addTestCommand(program: Command): void {
  program
    .command('test')
    .summary('run suites')
    .description(
      'Run suites. Exit 0: all passed. Exit 1: a test failed, a suite is invalid, or nothing matched.',
    )
    .argument('[paths...]', 'suites, or folders of them (default: testdata/*.yaml and **/*.sluice.yaml)')
    .option('-u, --update', 'write the results that differ into the suites')
    .option(
      '--accept <what>',
      'let --update write "differences" between engines, or "errors"',
      listParser(parseAcceptance),
    )
    .option(
      '-t, --test-name-pattern <pattern>',
      'run the tests whose title holds this text or matches this expression',
    )
    .option('--strict', 'fail on any report of a difference from Rill, and if no test ran')
    .option('--connector <engine>', 'run on "duckdb", "clickhouse" or "druid" only', parseEngines)
    .option('--clickhouse <source>', '"embedded", "container" or a URL')
    .option('--druid <source>', '"local" or a URL')
    .option(
      '--target <name>',
      'what answers: "builtin" (the default), "rill", or "builtin,rill"',
      listParser((name) => parseTargetNames(name).join()),
    )
    .option('--rill <program>', 'the Rill to run (default: rill on the PATH)')
    .option('--timeout <duration>', "each test's time, such as 90s or 5m (default: the suite's, else 60s)")
    .option('-w, --watch', 'rerun a suite when it, its project or its data changes')
    .option('--shard <index/count>', 'run one part of the tests, such as 1/3', parseShard)
    .option('--explain', "show each test's time range, policy, table and SQL")
    .option('--coverage', 'show the parts of the project that no test reaches')
    .addOption(
      new Option('--min-coverage <percent>', 'fail if the tests reach less than this')
        .argParser(parsePercent)
        .implies({ coverage: true }),
    )
    .addOption(
      new Option('--count-dashboards', "count dashboards' policies and alerts in the coverage").implies({
        coverage: true,
      }),
    )
    .addOption(new Option('--lcov <path>', 'write the coverage here, as lcov').implies({ coverage: true }))
    .option('--verbose', 'list every test')
    .option('--keep', 'leave the project folders and databases behind')
    .addOption(new Option('--reporter <name>', 'the form of the report').choices(testReporters))
    .option('--output-file <path>', 'write the json, junit or html report here')
    .action(async (paths: string[], flags: TestFlags, command: Command) => {
      if (flags.accept && !flags.update) command.error('error: --accept goes with --update');
      if (flags.outputFile !== undefined && !['json', 'junit', 'html'].includes(flags.reporter ?? ''))
        command.error('error: --output-file goes with --reporter json, junit or html');
      const timeout = await checkSuiteFlags(flags, command);
      const { runTests } = await import('./run.ts');
      await runTests(paths, flags, timeout);
    });
}

function parseShard(text: string): Shard {
  const [index = 0, count = 0] = /^\d+\/\d+$/.test(text) ? text.split('/').map(Number) : [];
  if (index < 1 || index > count)
    throw new InvalidArgumentError('The first of three is 1/3, and the last 3/3.');
  return { index, count };
}
