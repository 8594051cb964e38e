import { allOf, duckdbSyntax, quoteName, SluiceError, toText, type Model } from '../../../src/index.ts';
import { apiTests } from './apis.ts';
import { draftOf, put, type Desk, type Draft, type Section } from './draft.ts';
import { policyTests } from './policies.ts';
import { fieldsOf, numberTests } from './views.ts';

/** Drafts every test of a first suite. `standIns` names the models that have fixtures. */
export async function draftSections(desk: Desk, standIns: ReadonlySet<string>): Promise<Section[]> {
  const sections: Section[] = [{ title: 'The project', tests: [await buildTest(desk)] }];
  for (const view of allOf(desk.project, 'metrics_view')) {
    const fields = await fieldsOf(view, desk);
    const numbers = await numberTests(fields, desk);
    // One test is enough to say that a view does not build.
    const broken = numbers.find(({ error }) => error?.kind === 'project' || error?.kind === 'unavailable');
    sections.push({ title: `${view.place.path}: the numbers`, tests: broken ? [broken] : numbers });
    if (!broken)
      sections.push({ title: `${view.place.path}: who sees what`, tests: await policyTests(fields, desk) });
  }
  for (const api of allOf(desk.project, 'api'))
    sections.push({ title: api.place.path, tests: await apiTests(api, desk) });
  // Last, since these change the tables.
  for (const model of allOf(desk.project, 'model')) {
    if (model.incremental && !standIns.has(model.name))
      sections.push({ title: model.place.path, tests: [await refreshTest(model, desk)] });
  }
  return sections.filter(({ tests }) => tests.length > 0);
}

async function buildTest(desk: Desk): Promise<Draft> {
  const question = { resolver: 'resource_status', properties: { where_error: true } };
  const { result, error } = await put(question, desk);
  const failures = result?.rows.map((row) => toText(row.at(-1) ?? null)) ?? [];
  const failure = failures[0] === undefined ? error : new SluiceError('project', failures[0]);
  return { name: 'everything_builds', ...question, result: { rows: [] }, error: failure, failures };
}

async function refreshTest({ name, output }: Model, desk: Desk): Promise<Draft> {
  const table = /^[a-z_]\w*$/.test(output.table) ? output.table : quoteName(output.table, duckdbSyntax);
  const connector = output.connector === desk.project.olapConnector ? {} : { connector: output.connector };
  const question = {
    resolver: 'sql',
    properties: { sql: `SELECT count(*) AS row_count FROM ${table}`, ...connector },
  };
  const first = await put(question, desk);
  const test = { ...draftOf(`${name}_after_a_second_refresh`, question, first), refresh: name };
  try {
    if (first.result) await desk.runtime.refresh({ models: [name] });
  } catch (error) {
    if (error instanceof SluiceError) return { ...test, error };
    throw error;
  }
  const [before, after] = [first, await put(question, desk)].map(({ result }) =>
    Number(result?.rows[0]?.[0] ?? 0),
  );
  return before === after
    ? test
    : { ...test, doubt: `With no new data, a second refresh goes from ${before} rows to ${after}.` };
}
