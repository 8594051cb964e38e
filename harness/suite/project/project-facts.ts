import { readProject, SluiceError } from '../../../src/index.ts';
import { isEngineName, type EngineName } from '../engine-names.ts';
import { ProjectFolder } from '../project-folder.ts';
import type { Setup } from '../suite.ts';

/** What a suite leaves to its project. */
export interface ProjectFacts {
  readonly engine: EngineName;
  readonly mockUsers: readonly Readonly<Record<string, unknown>>[];
}

export async function readProjectFacts(
  { files, variables }: Setup,
  environment: string,
): Promise<ProjectFacts> {
  if (!files.has('rill.yaml') && !files.has('rill.yml')) return { engine: 'duckdb', mockUsers: [] };
  const folder = await ProjectFolder.create(new Map([...files].filter(([path]) => /\.ya?ml$/.test(path))));
  try {
    const project = await readProject(folder.path, { environment, variables });
    const name = project.olapConnector.toLowerCase();
    const connector = project.resources.find(
      (each) => each.kind === 'connector' && each.name.toLowerCase() === name,
    );
    const driver = connector?.kind === 'connector' ? connector.driver : name;
    return { engine: isEngineName(driver) ? driver : 'duckdb', mockUsers: project.mockUsers };
  } catch (error) {
    if (!(error instanceof SluiceError)) throw error;
    throw new SluiceError(error.kind, folder.hide(error.message), {
      place: error.place && folder.locate(error.place),
    });
  } finally {
    await folder.remove();
  }
}
