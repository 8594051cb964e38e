import type { SerializedError, TestModule } from 'vitest/node';
import { mergeCoverage } from '../../../coverage/merge.ts';
import type { CoverageReport } from '../../../coverage/report.ts';
import { showPath } from '../../../text/display.ts';
import { versionsIn } from '../../../vitest/notes.ts';
import type { Settings } from '../../../vitest/settings.ts';
import type { TestFlags } from '../flags.ts';
import { countWithStatus, suiteReport, type SuiteReport } from './suite-report.ts';

/** How a whole run went. Every report takes its verdict from here. */
export interface RunReport {
  readonly suites: readonly SuiteReport[];
  /** The errors that belong to no suite, such as a worker's crash. */
  readonly faults: readonly string[];
  /** The closing line, such as `3 passed, 1 failed`. */
  readonly counts: string;
  readonly ok: boolean;
  /** The programs that answered, other than Sluice itself. */
  readonly versions: readonly string[];
  readonly coverage?: CoverageReport | undefined;
}

export function runReport(
  modules: readonly TestModule[],
  errors: readonly SerializedError[],
  { flags, settings }: { readonly flags: TestFlags; readonly settings: Settings },
): RunReport {
  const suites = modules.map(suiteReport);
  const tests = suites.flatMap((suite) => suite.tests);
  const invalid = suites.filter(({ problems }) => problems.length > 0).length;
  const unfinished = modules.filter((module) => ['pending', 'queued'].includes(module.state()));
  const faults = [
    ...errors.map(describeCrash),
    ...unfinished.map(({ moduleId }) => `${showPath(moduleId)} did not finish`),
  ];
  if (tests.length + invalid + faults.length === 0) faults.push(...explainEmptyRun(flags, settings));
  // One shard may get only skipped tests while the others run theirs.
  if (tests.length > 0 && countWithStatus(tests, 'skipped') === tests.length && !flags.shard)
    faults.push('no test ran, as all were skipped');
  if (flags.strict && suites.some(({ warnings }) => warnings.some(({ difference }) => difference)))
    faults.push('--strict allows no difference from Rill that "allow_differences" does not name');
  const coverage = flags.coverage ? coverageOf(modules, flags) : undefined;
  const { minCoverage = 0 } = flags;
  if (coverage && coverage.total.percent < minCoverage)
    faults.push(`the coverage is ${coverage.total.percent}%, and --min-coverage asks for ${minCoverage}%`);

  const failed = countWithStatus(tests, 'failed');
  const counts = [
    `${countWithStatus(tests, 'passed')} passed, ${failed} failed`,
    ...(countWithStatus(tests, 'skipped') > 0 ? [`${countWithStatus(tests, 'skipped')} skipped`] : []),
    ...(invalid > 0 ? [`${invalid} ${invalid === 1 ? 'suite' : 'suites'} in error`] : []),
  ];
  return {
    suites,
    faults,
    counts: counts.join(', '),
    ok: failed + invalid + faults.length === 0,
    versions: versionsIn(modules),
    coverage,
  };
}

/** In watch mode, the suites that did not run again count as they last ran. */
function coverageOf([first]: readonly TestModule[], flags: TestFlags): CoverageReport | undefined {
  const modules = first?.project.vitest.state.getTestModules() ?? [];
  const suites = modules
    .toSorted((a, b) => (a.moduleId < b.moduleId ? -1 : 1))
    .flatMap((module) => module.meta().sluice?.coverage ?? []);
  return suites.length > 0 ? mergeCoverage(suites, flags.countDashboards) : undefined;
}

/** Explains a run with no tests. An empty shard is no error, unless a filter could be the cause. */
function explainEmptyRun({ testNamePattern, shard }: TestFlags, { connectors }: Settings): string[] {
  const filters = [
    ...(testNamePattern === undefined ? [] : [`matches "${testNamePattern}"`]),
    ...(connectors ? [`runs on ${connectors.join(' or ')}`] : []),
  ];
  if (filters.length === 0) return shard ? [] : ['no test ran'];
  return [`no test ${shard ? 'in this shard ' : ''}${filters.join(' and ')}`];
}

function describeCrash(error: SerializedError): string {
  if (!error.message.startsWith('[vitest-pool]')) return error.stack ?? error.message;
  return `a worker process died, perhaps for lack of memory (${error.cause?.message ?? error.message})`;
}
