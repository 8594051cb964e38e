import colors from 'tinyrainbow';
import type { Reporter } from 'vitest/node';
import { lcovOf } from '../../../coverage/lcov.ts';
import { closingLines } from '../../../vitest/notes.ts';
import type { Settings } from '../../../vitest/settings.ts';
import { writeReport } from '../../write-report.ts';
import type { TestFlags } from '../flags.ts';
import { runReport } from './run-report.ts';

/** Ends every run, whatever the report's form: warnings, counts, and the exit code. */
export function summaryReporter(
  write: (text: string) => void,
  flags: TestFlags,
  settings: Settings,
): Reporter {
  return {
    async onTestRunEnd(modules, errors) {
      const { faults, counts, ok, coverage } = runReport(modules, errors, { flags, settings });
      process.exitCode = ok ? 0 : 1;
      if (coverage) {
        const { formatCoverage } = await import('../../../coverage/format.ts');
        write(`\n${formatCoverage(coverage, flags.verbose ?? false)}`);
        if (flags.lcov !== undefined) await writeReport(flags.lcov, lcovOf(coverage));
      }
      const updating = settings.update || modules.some((module) => module.meta().sluice?.update);
      const lines = [
        ...closingLines(modules, updating).map((line) =>
          line.replace(/^warning:/, colors.yellow('warning:')),
        ),
        ...faults.map((fault) => `${colors.red('error:')} ${fault}`),
        colors.bold((ok ? colors.green : colors.red)(counts)),
        ...(flags.watch ? [colors.dim('Watching for changes. Ctrl-C ends.\n')] : []),
      ];
      write(`\n${lines.join('\n')}`);
    },
  };
}
