import { readFileSync } from 'node:fs';
import { parse } from 'yaml';
import { folderOf } from './folder.ts';
import { runSuite, type SuiteResult } from '../harness/index.ts';
import { initProject } from '../harness/init/init.ts';
import { summarize } from '../harness/init/summary.ts';

export const raw = 's3://bucket/raw.parquet';
export const source = { 'models/raw.sql': `SELECT * FROM read_parquet('${raw}')` };

/** A view `v` with these measures. The first is named `m`, and the others `m1`, `m2` and so on. */
export function viewOf(model: string, ...expressions: string[]) {
  const measures = (expressions.length > 0 ? expressions : ['count(*)']).map((expression, at) => ({
    name: `m${at || ''}`,
    expression,
  }));
  return { 'metrics/v.yaml': `type: metrics_view\nmodel: ${model}\nmeasures: ${JSON.stringify(measures)}\n` };
}

/** Runs `init` on a project of these files. */
export async function initialised(files: Record<string, string>, folder = folderOf(files)) {
  const result = await initProject(folder, { name: 'first' });
  const [path = ''] = result.paths;
  const read = () => parse(readFileSync(path, 'utf8'));
  return {
    folder,
    path,
    generatedTests: result.plan?.sections.flatMap(({ tests }) => tests) ?? [],
    summary: summarize(result, () => ''),
    suite: read(),
    /** Runs `--update`, and gives the names of the tests that are then red. */
    update: async () => withStatus(await runSuite(path, { update: true }), 'failed'),
    /** The totals of the view `v`, once they are written. */
    totals: (): number[] => String(read().tests.v_totals.result.csv.split('\n')[1]).split(',').map(Number),
  };
}

export function withStatus({ tests }: SuiteResult, status: string): string[] {
  return tests.filter((each) => each.status === status).map(({ title }) => title.replace(/ \[.*/, ''));
}
