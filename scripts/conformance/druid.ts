import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { stringify } from 'yaml';
import { z } from 'zod';
import { scratchFolder } from '../../harness/process/scratch-folder.ts';
import type { CaseResult } from '../../harness/run/results.ts';
import { runEach } from '../../harness/run/suite-run.ts';
import { readSuite } from '../../harness/suite/read-suite.ts';
import * as base from '../../src/base/index.ts';
import { readCases, type Check } from './check.ts';
import { judge } from './queries.ts';

const mapping = z.record(z.string(), z.json());
const dimension = z.union([
  z.string(),
  z.object({ name: z.string(), type: z.enum(['long', 'double', 'string', 'auto']) }),
]);
const recording = z.object({
  table: z.object({ name: z.string(), dimensions: z.array(dimension), rows: z.array(mapping) }),
  project_files: mapping,
  tests: z.array(
    z.object({
      name: z.string(),
      resolver: z.string(),
      properties: mapping,
      user_attributes: mapping.optional(),
      result: z.array(mapping).optional(),
      error: z.string().optional(),
    }),
  ),
});

/** The recording spells out `string` only for a multi-value dimension. */
const fixtureTypes = {
  long: base.integerType,
  double: base.floatType,
  string: base.listOf(base.stringType),
  auto: base.jsonType,
};

/** Asks the queries that were recorded from Rill on Druid, as a suite in Rill's format with the table as a fixture. */
export async function checkDruid(path: string, only: RegExp): Promise<Check[]> {
  const { table, project_files, tests } = await readCases(path, recording);
  const columns = [
    { name: '__time', type: base.timestampType },
    ...table.dimensions.map((each) =>
      typeof each === 'string'
        ? { name: each, type: base.stringType }
        : { ...each, type: fixtureTypes[each.type] },
    ),
  ];
  const rows = table.rows.map((row) => columns.map(({ name }) => row[name] ?? null));
  const asked = tests
    .filter(({ name }) => only.test(name))
    .map(({ error, ...test }) => ({ ...test, error_contains: error }));

  const folder = await scratchFolder('sluice-conformance');
  const suitePath = join(folder.path, 'druid.yaml');
  await writeFile(
    suitePath,
    stringify({ project_files, tests: asked }, { defaultStringType: 'QUOTE_DOUBLE' }),
  );
  const suite = await readSuite(suitePath).finally(() => folder.remove());
  const setup = suite.cases[0] && { ...suite.cases[0].setup, fixtures: { [table.name]: { columns, rows } } };
  const cases = suite.cases.map((testCase) => ({ ...testCase, setup: setup ?? testCase.setup }));
  const checks: Check[] = [];
  const options = { connectors: ['druid' as const], druid: process.env.SLUICE_DRUID, timeout: 180_000 };
  await runEach(suite, cases, options, (result) => {
    const { title: name } = result.testCase;
    const isInvalid = tests.some((test) => test.name === name && test.error?.endsWith('is invalid'));
    checks.push(isInvalid && failsToBuild(result) ? { name, problem: undefined } : judge(name, result));
  });
  return checks;
}

function failsToBuild({ steps }: CaseResult): boolean {
  return steps.some(
    ({ outcome }) =>
      'error' in outcome && outcome.error instanceof base.SluiceError && outcome.error.kind === 'project',
  );
}
