import { JsonReporter } from 'vitest/node';
import type { JsonTestResults, Reporter, SerializedError, TestModule } from 'vitest/node';
import type { Settings } from '../../../vitest/settings.ts';
import type { TestFlags } from '../flags.ts';
import { writeReport } from '../../write-report.ts';
import { githubReporter } from './github.ts';
import { junitReport } from './junit.ts';
import { runReport, type RunReport } from './run-report.ts';
import { summaryReporter } from './summary.ts';
import { terminalReporter } from './terminal.ts';

type BuildRunReport = (modules: readonly TestModule[], errors: readonly SerializedError[]) => RunReport;

/** A report for a program takes the standard output, so the text for people moves to the standard error. */
export function reportersFor(flags: TestFlags, settings: Settings, interrupted: AbortSignal): Reporter[] {
  const { reporter, outputFile = reporter === 'html' ? 'sluice-report.html' : undefined } = flags;
  const piped = (reporter === 'json' || reporter === 'junit') && outputFile === undefined;
  function write(text: string): void {
    // An interrupted run prints nothing, since its failures would only come from the interruption.
    if (!interrupted.aborted) (piped ? process.stderr : process.stdout).write(`${text}\n`);
  }
  async function deliver(report: string): Promise<void> {
    if (!interrupted.aborted) await writeReport(outputFile, `${report}\n`);
  }

  const buildReport: BuildRunReport = (modules, errors) => runReport(modules, errors, { flags, settings });
  const reporters = [terminalReporter(write, flags.verbose ?? false)];
  if (reporter === 'json') reporters.push(jsonReporter(buildReport, deliver));
  if (reporter === 'junit')
    reporters.push({ onTestRunEnd: (modules, errors) => deliver(junitReport(buildReport(modules, errors))) });
  if (reporter === 'html') {
    reporters.push({
      async onTestRunEnd(modules, errors) {
        const { testsPage } = await import('../../../report/index.ts');
        await deliver(testsPage(buildReport(modules, errors)));
        write(`\nreport: ${outputFile}`);
      },
    });
  }
  if (reporter === 'github-actions' || (reporter === undefined && process.env.GITHUB_ACTIONS === 'true')) {
    reporters.push(githubReporter(write));
  }
  return [...reporters, summaryReporter(write, flags, settings)];
}

/**
 * Vitest's report, with each test's differences from Rill. The verdict is ours, because Vitest calls a run in
 * which nothing matched a success.
 */
function jsonReporter(buildReport: BuildRunReport, deliver: (report: string) => Promise<void>): Reporter {
  const reporter = new JsonReporter({});
  return {
    onInit: (vitest) => reporter.onInit(vitest),
    onTestRunEnd(modules, errors) {
      const { ok: success, versions } = buildReport(modules, errors);
      reporter.writeReport = (text) => {
        const report = JSON.parse(text) as JsonTestResults;
        for (const test of report.testResults.flatMap(({ assertionResults }) => assertionResults))
          Object.assign(test, { meta: {}, differences: test.meta.sluice?.differences ?? [] });
        return deliver(JSON.stringify({ ...report, success, rillVersion: versions[0] }));
      };
      return reporter.onTestRunEnd(modules);
    },
  };
}
