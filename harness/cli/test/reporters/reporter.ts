import type { CoverageReport } from '../../../coverage/report.ts';
import { isOnGithubActions } from '../../annotations.ts';
import { print } from '../../terminal.ts';
import { writeReport } from '../../write-report.ts';
import type { TestFlags } from '../flags.ts';
import type { TestSettings } from '../settings.ts';
import type { SuiteReport } from '../suite-report.ts';
import { githubCommands } from './github.ts';
import { jsonReport } from './json.ts';
import { junitReport } from './junit.ts';
import { runReport, type RunReport } from './run-report.ts';
import { failuresOf, suiteLines, summaryLines } from './terminal.ts';

/** Prints and writes what the flags ask for, for one run or for each run of watch mode. */
export class Reporter {
  /** Where the text for people goes. A report for a program may have the standard output to itself. */
  readonly people: NodeJS.WriteStream;
  readonly #flags: TestFlags;
  readonly #outputFile: string | undefined;
  readonly #startTime = Date.now();
  /** In watch mode, the suites that did not run again count for the coverage as they last ran. */
  readonly #coverage = new Map<string, SuiteReport['coverage']>();

  constructor(flags: TestFlags) {
    const { reporter, outputFile = reporter === 'html' ? 'sluice-report.html' : undefined } = flags;
    const isPiped = (reporter === 'json' || reporter === 'junit') && outputFile === undefined;
    this.people = isPiped ? process.stderr : process.stdout;
    this.#flags = flags;
    this.#outputFile = outputFile;
  }

  /** The files that it writes. */
  get files(): string[] {
    return [this.#outputFile, this.#flags.lcov].filter((path) => path !== undefined);
  }

  suiteEnded(suite: SuiteReport, { alone }: { alone: boolean }): void {
    this.#coverage.set(suite.path, suite.coverage);
    const lines = suiteLines(suite, { verbose: this.#flags.verbose ?? false, alone });
    if (lines.length > 0) this.#print(lines.join('\n'));
  }

  async runEnded(suites: readonly SuiteReport[], settings: TestSettings): Promise<RunReport> {
    const run = runReport(suites, await this.#mergedCoverage(), this.#flags, settings);
    for (const block of failuresOf(run)) this.#print(`\n${block}`);
    await this.#deliver(run);
    if (run.coverage) await this.#showCoverage(run.coverage);
    this.#print(`\n${summaryLines(run, settings.update && suites.length > 0).join('\n')}`);
    if (this.#flags.reporter === 'html') this.#print(`\nreport: ${this.#outputFile}`);
    return run;
  }

  async #deliver(run: RunReport): Promise<void> {
    const byDefault = isOnGithubActions() ? 'github-actions' : 'default';
    const { reporter = byDefault } = this.#flags;
    const write = (text: string) => writeReport(this.#outputFile, `${text}\n`);
    if (reporter === 'json') await write(jsonReport(run, this.#startTime));
    if (reporter === 'junit') await write(junitReport(run));
    if (reporter === 'html') await write((await import('../../../report/index.ts')).testsPage(run));
    if (reporter === 'github-actions') for (const line of githubCommands(run)) this.people.write(`${line}\n`);
  }

  async #mergedCoverage(): Promise<CoverageReport | undefined> {
    const suites = [...this.#coverage.keys()].sort().flatMap((path) => this.#coverage.get(path) ?? []);
    if (suites.length === 0) return undefined;
    return (await import('../../../coverage/merge.ts')).mergeCoverage(suites, this.#flags.countDashboards);
  }

  async #showCoverage(coverage: CoverageReport): Promise<void> {
    const { verbose = false, lcov } = this.#flags;
    this.#print(`\n${(await import('../../../coverage/format.ts')).formatCoverage(coverage, verbose)}`);
    if (lcov !== undefined)
      await writeReport(lcov, (await import('../../../coverage/lcov.ts')).lcovOf(coverage));
  }

  #print(text: string): void {
    print(text, this.people);
  }
}
