// Fixtures for files and outside tables, on a real Rill.
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { repository } from '../../../testing/command.ts';
import { realRill } from '../../../testing/rill/programs.ts';
import { runSuite } from '../../run/run-suite.ts';

test('only what changes from run to run is skipped', { timeout: 180_000 }, async () => {
  const path = join(repository, 'testdata/fixtures-for-reads.yaml');
  const { tests } = await runSuite(path, { target: 'rill', rill: realRill, connectors: ['duckdb'] });
  const others = tests.filter(({ status }) => status !== 'passed');
  expect(others.map(({ title, status }) => `${status} ${title.split(' ')[0]}`)).toEqual([
    'skipped a_new_or_changed_file_is_a_partition_to_run',
    'skipped each_partition_reads_the_fixture_whose_glob_matches_its_path',
    'skipped an_incremental_model_on_an_outside_table',
    'skipped earlier_rows_set_the_state',
  ]);
});

test('a question for an outside database is skipped, and a table function is replaced', async () => {
  const path = join(repository, 'testdata/fixtures-for-outside-tables.yaml');
  const { tests } = await runSuite(path, { target: 'rill', rill: realRill, connectors: ['duckdb'] });
  expect(tests.map(({ status }) => status)).toEqual(['passed', 'skipped', 'skipped', 'skipped']);
});
