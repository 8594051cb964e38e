import { formatCoverage } from '../../../coverage/format.ts';
import { lcovOf } from '../../../coverage/lcov.ts';
import type { CoverageReport } from '../../../coverage/report.ts';
import type { TestFlags } from '../flags.ts';
import { writeReport } from '../../write-report.ts';

export async function reportCoverage(
  coverage: CoverageReport,
  { verbose = false, lcov }: TestFlags,
  write: (text: string) => void,
): Promise<void> {
  write(`\n${formatCoverage(coverage, verbose)}`);
  if (lcov !== undefined) await writeReport(lcov, lcovOf(coverage));
}
