// A fixture at a model's reads is of no use if the model's SQL cannot run here. One then replaces the whole model.
import type { SluiceError } from '../../../src/base/index.ts';
import { engineOfConnector, type Model, type ProjectDefinition } from '../../../src/index.ts';
import type { ScratchSession } from '../scratch-project.ts';
import { missingColumnsIn } from '../missing-columns.ts';

/** Builds each model, and gives the error of each that fails for a reason which production would not have. */
export async function findUnrunnable(
  models: Iterable<Model>,
  project: ProjectDefinition,
  { ask }: ScratchSession,
): Promise<Map<Model, SluiceError>> {
  const found = new Map<Model, SluiceError>();
  for (const model of models) {
    const sql = `SELECT count(*) FROM (SELECT DISTINCT * FROM {{ ref ${JSON.stringify(model.name)} }})`;
    const { error } = await ask({ resolver: 'sql', properties: { sql, connector: model.output.connector } });
    const paths = [model.place.path, model.input.sql?.placeAt(0).path];
    const isOwn = error?.kind === 'query' || paths.includes(error?.place?.path);
    if (error && isOwn && !isFaultOfProject(error, model, project)) found.set(model, error);
  }
  return found;
}

/** An engine's words for SQL that no other rows or types would mend. */
const wrongAnywhere =
  /syntax error|(function|table) with name \S+ does not exist|unknown table|in (the )?GROUP BY/i;

/** By now the repair step has added every column that a fixture can add. */
function isFaultOfProject({ kind, message }: SluiceError, model: Model, project: ProjectDefinition): boolean {
  if (kind === 'unavailable' || !engineOfConnector(project, model.input.connector)) return false;
  return wrongAnywhere.test(message) || missingColumnsIn(message).length > 0;
}
