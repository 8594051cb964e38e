import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { compare } from '../../harness/compare/index.ts';
import { describeFailure } from '../../harness/run/describe.ts';
import { type CaseResult, hasFailed } from '../../harness/run/results.ts';
import { runEach } from '../../harness/run/suite-run.ts';
import { readSuite } from '../../harness/suite/read-suite.ts';
import { isList, isRecord, type Value } from '../../src/base/index.ts';
import type { Check } from './check.ts';

/** Rill misreads ClickHouse's flag, so this test's expected rows omit `has_nulls` for three dimensions that do. */
const knownDifference = { test: 'clickhouse_basic_summary', dimensions: ['country', 'product', 'channel'] };

/** Every test of Rill's own suites must pass, unless it needs Druid or is the one known difference. */
export async function checkSuites(folder: string): Promise<Check[]> {
  const results: CaseResult[] = [];
  for (const name of (await readdir(folder)).filter((each) => each.endsWith('.yaml'))) {
    const suite = await readSuite(join(folder, name));
    await runEach(suite, suite.cases, {}, (result) => results.push(result));
  }
  return results.map((result) => {
    const skipped = result.skipped?.includes('druid') ?? false;
    const problem = skipped ? undefined : problemWith(result);
    return { name: result.testCase.title, skipped, problem, same: !hasFailed(result) };
  });
}

function problemWith(result: CaseResult): string | undefined {
  if (result.skipped !== undefined) return `skipped: ${result.skipped}`;
  const failure = describeFailure(result, { color: false });
  if (result.testCase.title !== knownDifference.test) return failure;
  if (!hasFailed(result)) return 'it passed, so has_nulls is no longer told truly';
  return differsOnlyAsKnown(result) ? undefined : failure;
}

function differsOnlyAsKnown({ steps: [only] }: CaseResult): boolean {
  if (!only || !('answer' in only.outcome)) return false;
  const { answer } = only.outcome;
  let removed = 0;
  const asRillHasIt = (dimension: Value): Value => {
    if (isList(dimension) || !isRecord(dimension)) return dimension;
    const { has_nulls: hasNulls, ...rest } = dimension;
    if (hasNulls !== true || !knownDifference.dimensions.some((name) => name === rest['name']))
      return dimension;
    removed++;
    return rest;
  };
  const rows = answer.rows.map((row) => row.map((cell) => (isList(cell) ? cell.map(asRillHasIt) : cell)));
  return (
    removed === knownDifference.dimensions.length &&
    compare(only.step.expectation, { answer: { ...answer, rows } }).ok
  );
}
