import { readFile } from 'node:fs/promises';
import type { Place } from '../../../../src/base/index.ts';
import { readProject } from '../../../../src/index.ts';
import { ProjectFolder } from '../../../suite/project-folder.ts';
import type { ProjectFile } from '../../../suite/suite.ts';
import { relocateError } from '../../relocate.ts';
import { readSecrets } from '../../secrets.ts';
import type { SessionSetup } from '../../target.ts';
import type { Witness } from '../witness.ts';
import { Isolation } from './isolation.ts';
import { ProjectGraph } from './project-graph.ts';
import { isDefinitionFile } from './project-parts.ts';

/** A test's project at one moment. */
export interface ProjectState {
  readonly setup: SessionSetup;
  readonly graph: ProjectGraph;
  readonly isolation: Isolation;
  /** What only `live` connectors may see. */
  readonly secrets: Readonly<Record<string, string>>;
}

/** `scratch` is a folder to write the project's definitions to, and `sandbox` runs what might connect. */
export async function readProjectState(
  setup: SessionSetup,
  scratch: string,
  sandbox: Witness,
): Promise<ProjectState> {
  const { environment, variables, engine, live } = setup;
  const files = [...setup.files].filter(([path]) => isDefinitionFile(path) || path === '.env');
  const folder = await ProjectFolder.create(new Map(files), scratch);
  try {
    const definition = await readProject(folder.path, { environment, variables, olap: engine });
    const texts = files
      .filter(([path]) => isDefinitionFile(path))
      .map(async ([path, file]) => [path, await fileText(file)] as const);
    const graph = new ProjectGraph(definition, new Map(await Promise.all(texts)), setup.fixtures);
    const secrets =
      live.length === 0 ? {} : await readSecrets(setup.environment, setup.projectFolder, folder.path);
    return { setup, graph, isolation: new Isolation(graph, setup, sandbox), secrets };
  } catch (error) {
    throw relocateError(error, folder);
  } finally {
    await folder.remove();
  }
}

/** Where a place in the project is in the user's files. One that they never wrote gets no path. */
export function originOf({ files }: SessionSetup, place: Place | undefined): Place {
  const file = place && files.get(place.path);
  if (!file) return { path: '', line: 1 };
  return 'text' in file ? file.placeAt(place.line, place.column ?? 1) : { ...place, path: file.source };
}

async function fileText(file: ProjectFile): Promise<string> {
  return 'text' in file ? file.text : new TextDecoder().decode(await readFile(file.source));
}
