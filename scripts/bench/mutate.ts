// `sluice mutate` on a project with 100 mutants, beside one plain run of the same suites, as whole processes.
import { equal, ok } from 'node:assert';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { MutationReport } from '../../harness/mutation/report.ts';
import { printRatio } from './measure.ts';
import { tenantProject } from './mutate/generate.ts';
import { besideThis, inTurns, node, scratchFolder, sluiceTest } from './suites/processes.ts';

for (const engines of [['duckdb'], ['duckdb', 'clickhouse']]) {
  const folder = scratchFolder();
  for (const part of ['models', 'metrics', 'tests']) mkdirSync(join(folder, part));
  for (const [path, text] of Object.entries(tenantProject(engines))) writeFileSync(join(folder, path), text);
  const [suites, output] = [join(folder, 'tests'), join(scratchFolder(), 'mutants.json')];
  sluiceTest([suites, '--update']);

  const main = besideThis('../../../dist/harness/cli/main.js');
  const { plain, mutated } = inTurns(3, {
    plain: () => sluiceTest([suites]),
    mutated: () => node([main, 'mutate', suites, '--reporter', 'json', '--output-file', output]),
  });
  const { caught, survived } = (JSON.parse(readFileSync(output, 'utf8')) as MutationReport).total;
  equal(caught + survived, 100, 'the project must have 100 mutants that build');
  ok(survived > 0, 'survivors cost the most, so there must be some');
  printRatio(
    `100 mutants on ${engines.join(' and ')} / the plain run`,
    mutated.seconds / plain.seconds,
    { atMost: 10 },
    `${mutated.seconds.toFixed(2)} s, ${plain.seconds.toFixed(2)} s; ${survived} survive`,
  );
}
