import { allOf, engineOfConnector, loadSqlParser, type ProjectDefinition } from '../../../src/index.ts';
import type { ExternalSource } from '../1-sources/external-source.ts';
import { asDeclaredIn, inventUsers, mockUsersOf, type TestUser } from './test-users.ts';
import { analyzeAlert, analyzeApi } from './analyze-apis.ts';
import { analyzeTable } from './analyze-models.ts';
import type { TracedRelation } from './sql/traced-relation.ts';
import { SourceTable } from './source-table.ts';
import type { AnalysisPass, AnalysisInput, ColumnAnalysis } from './column-analysis.ts';
import { analyzeView } from './analyze-views.ts';

/** Reads all of a project's SQL three times. What each pass learns about a column stays for the next. */
export async function analyzeProject(
  input: Omit<AnalysisInput, 'parser' | 'users' | 'guessing'>,
  declaredUsers: ReadonlyMap<string, TestUser['attributes']> | undefined,
): Promise<ColumnAnalysis> {
  const tables = new Map(
    [...input.externals].map(([key, external]) => [key, tableOf(external, input.project)]),
  );
  const parser = await (await loadSqlParser()).openSqlParser();
  try {
    // The first pass learns only what is certain, and shows which users the policies need.
    const mocks = mockUsersOf(input.project);
    const first = await runPass({ ...input, parser, users: mocks, guessing: false }, tables);
    const users = [...mocks, ...inventUsers(input.project, first.attributes)].map((user) =>
      asDeclaredIn(declaredUsers, user),
    );
    await runPass({ ...input, parser, users, guessing: true }, tables);
    // The third pass carries columns that turned up late back to a source's query and a UNION's other side.
    return await runPass({ ...input, parser, users, guessing: true }, tables);
  } finally {
    parser.close();
  }
}

function tableOf(external: ExternalSource, project: ProjectDefinition): SourceTable {
  const { name, model, read, knownRows, existingRows, storedColumns } = external;
  const isCaseSensitive =
    !existingRows &&
    engineOfConnector(project, read?.connector ?? model?.input.connector)?.syntax.caseSensitiveNames;
  return new SourceTable(name, { knownRows: knownRows ?? existingRows, storedColumns, isCaseSensitive });
}

async function runPass(
  input: AnalysisInput,
  tables: ReadonlyMap<string, SourceTable>,
): Promise<ColumnAnalysis> {
  const { project, externals, users } = input;
  const analysis: ColumnAnalysis = {
    tables,
    filters: [],
    invariants: [],
    branches: [],
    spans: [],
    filtersByUser: new Map(users.map((user) => [user, []])),
    attributes: new Map(),
    args: new Map(),
    unreadModels: [],
  };
  const pass: AnalysisPass = { ...input, analysis, relations: new Map() };
  for (const { name } of [...externals.values(), ...allOf(project, 'model')]) await analyzeTable(name, pass);
  const views = new Map<string, TracedRelation>();
  for (const view of allOf(project, 'metrics_view'))
    views.set(view.name.toLowerCase(), await analyzeView(view, pass));
  for (const api of allOf(project, 'api')) await analyzeApi(api, views, pass);
  for (const alert of allOf(project, 'alert')) await analyzeAlert(alert, views, pass);
  return analysis;
}
