import type { CoverageReport } from '../../../coverage/report.ts';
import { versionsIn } from '../../../run/notes.ts';
import { showPath } from '../../../text/display.ts';
import type { TestFlags } from '../flags.ts';
import type { TestSettings } from '../settings.ts';
import { countWithStatus, type SuiteReport } from '../suite-report.ts';

/** How a whole run went. Every report takes its verdict from here. */
export interface RunReport {
  readonly suites: readonly SuiteReport[];
  /** The errors that belong to no suite, such as a worker's crash. */
  readonly faults: readonly string[];
  /** The warnings that belong to no suite. */
  readonly notices: readonly string[];
  /** The closing line, such as `3 passed, 1 failed`. */
  readonly counts: string;
  readonly ok: boolean;
  /** The programs that answered, other than Sluice itself. */
  readonly versions: readonly string[];
  readonly coverage?: CoverageReport | undefined;
}

export function runReport(
  suites: readonly SuiteReport[],
  coverage: CoverageReport | undefined,
  flags: TestFlags,
  settings: TestSettings,
): RunReport {
  const tests = suites.flatMap((suite) => suite.tests);
  const passed = countWithStatus(tests, 'passed');
  const failed = countWithStatus(tests, 'failed');
  const skipped = countWithStatus(tests, 'skipped');
  const invalid = suites.filter(({ problems }) => problems.length > 0).length;
  const faults = suites.flatMap(describeCrash);
  const notices: string[] = [];
  if (flags.rill !== undefined && !settings.target?.includes('rill'))
    notices.push('no test ran on Rill, as --rill only names the program; add --target rill');
  if (passed + failed + invalid + faults.length === 0) {
    const { reason, isMistake } = explainEmptyRun(skipped, flags, settings);
    (isMistake || flags.strict ? faults : notices).push(reason);
  }
  if (flags.strict && suites.some(({ warnings }) => warnings.some(({ difference }) => difference)))
    faults.push(
      '--strict fails on the differences from Rill above; mend them, or list their ids under "allow_differences"',
    );
  const { minCoverage = 0 } = flags;
  if (coverage && coverage.total.percent < minCoverage)
    faults.push(`the coverage is ${coverage.total.percent}%, and --min-coverage asks for ${minCoverage}%`);

  const counts = [
    `${passed} passed, ${failed} failed`,
    ...(skipped > 0 ? [`${skipped} skipped`] : []),
    ...(invalid > 0 ? [`${invalid} ${invalid === 1 ? 'suite' : 'suites'} in error`] : []),
  ];
  return {
    suites,
    faults,
    notices,
    counts: counts.join(', '),
    ok: failed + invalid + faults.length === 0,
    versions: versionsIn(suites),
    coverage,
  };
}

/** Says why no test ran. A shard may be empty by chance, on any engine, but a pattern is meant to match. */
function explainEmptyRun(
  skipped: number,
  { shard }: TestFlags,
  { testNamePattern, connectors }: TestSettings,
): { reason: string; isMistake: boolean } {
  if (skipped > 0) return { reason: 'no test ran, as all were skipped', isMistake: false };
  const filters = [
    ...(testNamePattern === undefined ? [] : [`matches "${testNamePattern}"`]),
    ...(connectors ? [`runs on ${connectors.join(' or ')}`] : []),
  ];
  const isMistake = !shard || testNamePattern !== undefined;
  if (filters.length === 0)
    return { reason: `no test ran${shard ? ', as this shard has none' : ''}`, isMistake };
  return { reason: `no test ${shard ? 'in this shard ' : ''}${filters.join(' and ')}`, isMistake };
}

function describeCrash({ path, crash }: SuiteReport): string[] {
  if (crash === undefined) return [];
  return [`${showPath(path)} did not finish: a worker process died, perhaps for lack of memory (${crash})`];
}
