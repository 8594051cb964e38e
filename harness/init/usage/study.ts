import { allOf } from '../../../src/index.ts';
import { studyApi } from './apis.ts';
import { studyTable } from './models.ts';
import type { Relation } from './relation.ts';
import type { Table } from './table.ts';
import type { Study, StudySetting, Usage } from './usage.ts';
import { studyView } from './views.ts';

/** Reads all of a project's SQL. What it learns of each column stays in `tables`, for the next pass to build on. */
export async function studyProject(
  setting: StudySetting,
  tables: ReadonlyMap<string, Table>,
): Promise<Usage> {
  const { project, edges, users } = setting;
  const usage: Usage = {
    tables,
    filters: [],
    invariants: [],
    byUser: new Map(users.map((user) => [user, []])),
    attributes: new Map(),
    args: new Map(),
    unread: [],
  };
  const study: Study = { ...setting, usage, relations: new Map() };
  for (const { name } of [...edges.values(), ...allOf(project, 'model')]) await studyTable(name, study);
  const views = new Map<string, Relation>();
  for (const view of allOf(project, 'metrics_view'))
    views.set(view.name.toLowerCase(), await studyView(view, study));
  for (const api of allOf(project, 'api')) await studyApi(api, views, study);
  return usage;
}
