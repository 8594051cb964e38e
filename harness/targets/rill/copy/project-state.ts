import { readFile } from 'node:fs/promises';
import { readProject, type StandInContext } from '../../../../src/index.ts';
import { ProjectFolder } from '../../../suite/project-folder.ts';
import type { ProjectFile } from '../../../suite/suite.ts';
import { relocateError } from '../../relocate.ts';
import { readSecrets } from '../../secrets.ts';
import type { SessionSetup } from '../../target.ts';
import type { Witness } from '../witness.ts';
import { Isolation } from './isolation.ts';
import { ProjectGraph } from './project-graph.ts';
import { isDefinitionFile } from './project-parts.ts';
import { standInContext, unreplacedReads, withPlainFixtures } from './replaced-reads.ts';

/** A test's project at one moment. */
export interface ProjectState {
  readonly setup: SessionSetup;
  readonly graph: ProjectGraph;
  readonly isolation: Isolation;
  /** Set if fixtures stand in for files or outside tables. `setup` has them as plain tables. */
  readonly standIns: StandInContext | undefined;
  /** Why Rill cannot be given a model that has such fixtures, by the id of its part. */
  readonly obstacles: ReadonlyMap<string, Error>;
  /** What only `live` connectors may see. */
  readonly secrets: Readonly<Record<string, string>>;
}

/** `scratch` is a folder to write the project's definitions to, and `witnessOf` opens it in a sandbox. */
export async function readProjectState(
  given: SessionSetup,
  scratch: string,
  witnessOf: (setup: SessionSetup) => Witness,
): Promise<ProjectState> {
  const first = await readGraph(given, scratch);
  const standIns = standInContext(given, first.graph.definition);
  // A model's rows are taken whole, so no row cap applies.
  const uncapped = { ...given, variables: { ...given.variables, 'rill.interactive_sql_row_limit': '0' } };
  const plain = standIns && (await withPlainFixtures(given, first.graph, standIns, witnessOf(uncapped)));
  const setup = plain?.setup ?? given;
  const { graph, secrets } = plain ? await readGraph(setup, scratch) : first;
  const obstacles = new Map([
    ...(standIns ? unreplacedReads(graph, standIns) : []),
    ...(plain?.failures ?? []),
  ]);
  return {
    setup,
    graph,
    secrets,
    standIns,
    obstacles,
    isolation: new Isolation(graph, setup, witnessOf(setup)),
  };
}

async function readGraph(
  setup: SessionSetup,
  scratch: string,
): Promise<Pick<ProjectState, 'graph' | 'secrets'>> {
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
    return { graph, secrets };
  } catch (error) {
    throw relocateError(error, folder);
  } finally {
    await folder.remove();
  }
}

async function fileText(file: ProjectFile): Promise<string> {
  return 'text' in file ? file.text : new TextDecoder().decode(await readFile(file.source));
}
