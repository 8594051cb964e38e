// A fixture at a model's reads is of no use if the model's SQL cannot run here. One then replaces the whole model.
import type { SluiceError } from '../../../src/base/index.ts';
import {
  engineOfConnector,
  missingColumnsOf,
  type Model,
  type ProjectDefinition,
} from '../../../src/index.ts';
import type { ScratchSession } from '../scratch-project.ts';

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
  /syntax error|(function|table) with name \S+ does not exist|(unknown|referenced) table|in (the )?GROUP BY|number of arguments for function/i;

/** Whether DuckDB lists the forms of a function, and none takes as many arguments as the call gives. */
function hasWrongArity(message: string): boolean {
  const lists = message.matchAll(/(?:argument types '|^\t)"?\w+"?\((.*)\)(?:'| ->)/gm);
  const [given, ...forms] = Array.from(lists, ([, types = '']) => types.replace(/\([^()]*\)/g, ''));
  const arity = (types = '') => types.split(',').filter(Boolean).length;
  return forms.length > 0 && forms.every((form) => !form.includes('...') && arity(form) !== arity(given));
}

/** By now the repair step has added every column that a fixture can add. */
function isFaultOfProject(error: SluiceError, model: Model, project: ProjectDefinition): boolean {
  const { kind, code, message, missingColumn } = error;
  if (kind === 'unavailable') return false;
  if (code === 'unknown_option') return true;
  // On an outside database, `event.name` may be a field of a struct, which the translator does not know.
  if (!engineOfConnector(project, model.input.connector))
    return missingColumn !== undefined && !model.input.sql?.text.includes(`.${missingColumn}`);
  return wrongAnywhere.test(message) || hasWrongArity(message) || missingColumnsOf(error).length > 0;
}
