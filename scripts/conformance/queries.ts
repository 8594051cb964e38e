import { readdir } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { compare } from '../../harness/compare/index.ts';
import { describeFailure } from '../../harness/run/describe.ts';
import { differencesMet } from '../../harness/run/differences.ts';
import type { CaseResult, StepResult } from '../../harness/run/results.ts';
import { runEach } from '../../harness/run/suite-run.ts';
import { readSuite } from '../../harness/suite/read-suite.ts';
import { Decimal, differences, isList, SluiceError, type Value } from '../../src/base/index.ts';
import type { Check } from './check.ts';

/** Runs the suites of a folder, which hold Rill's recorded answers. `files` and `only` pick suites and tests. */
export async function checkRecordedQueries(folder: string, files: RegExp, only: RegExp): Promise<Check[]> {
  const checks: Check[] = [];
  for (const file of (await readdir(folder)).filter((each) => each.endsWith('.yaml') && files.test(each))) {
    const suite = await readSuite(join(folder, file));
    const nameOf = (title: string) => `${basename(file, '.yaml')}/${title}`;
    const cases = suite.cases.filter(({ title }) => only.test(nameOf(title)));
    await runEach(suite, cases, {}, (result) => checks.push(judge(nameOf(result.testCase.title), result)));
  }
  return checks;
}

/** These warn of what happens in production. On a few rows Sluice must still give Rill's answer, so they excuse nothing. */
const cautions = new Set<string>(['approximate-distinct', 'approximate-top-n', 'multi-value-row-filter']);

/** A test must have Rill's outcome, or else carry a report that says why it has not. */
export function judge(name: string, result: CaseResult): Check {
  if (result.skipped !== undefined) return { name, problem: `skipped: ${result.skipped}` };
  const reports = differencesMet(result).filter((id) => !cautions.has(id));
  const same = result.steps.every(hasRillsOutcome);
  const explained = reports.some((id) => differences[id].severity !== 'refused');
  const problem = same || explained ? undefined : describeFailure(result, { color: false });
  return { name, problem, same, reports };
}

function hasRillsOutcome({ step, outcome, verdict }: StepResult): boolean {
  if (verdict.ok) return true;
  // Any refusal counts as Rill's, whatever its words. A failed build or a crash does not.
  if ('error' in outcome) return verdict.reason === 'wrong_error' && outcome.error instanceof SluiceError;
  const rows = outcome.answer.rows.map((row) => row.map(throughDouble));
  return compare(step.expectation, { answer: { ...outcome.answer, rows } }).ok;
}

/** The recorder passed every number through a double. */
function throughDouble(value: Value): Value {
  if (isList(value)) return value.map(throughDouble);
  return typeof value === 'bigint' || value instanceof Decimal ? Number(String(value)) : value;
}
