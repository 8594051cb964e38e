import { SluiceError } from '../../../src/base/index.ts';
import { defaultEngine, isEngineName, readProject, type EngineName } from '../../../src/index.ts';
import { ProjectFolder } from '../project-folder.ts';
import type { Setup } from '../suite.ts';

/** The defaults that a suite takes from its project: the engine, and the users that claims may name. */
export interface ProjectDefaults {
  readonly engine: EngineName;
  readonly mockUsers: readonly Readonly<Record<string, unknown>>[];
}

export async function readProjectDefaults(
  { files, variables }: Setup,
  environment: string,
): Promise<ProjectDefaults> {
  if (!files.has('rill.yaml') && !files.has('rill.yml')) return { engine: defaultEngine, mockUsers: [] };
  const folder = await ProjectFolder.create(new Map([...files].filter(([path]) => /\.ya?ml$/.test(path))));
  try {
    const project = await readProject(folder.path, { environment, variables });
    const name = project.olapConnector.toLowerCase();
    const connector = project.resources.find(
      (each) => each.kind === 'connector' && each.name.toLowerCase() === name,
    );
    const driver = connector?.kind === 'connector' ? connector.driver : name;
    return { engine: isEngineName(driver) ? driver : defaultEngine, mockUsers: project.mockUsers };
  } catch (error) {
    if (!(error instanceof SluiceError)) throw error;
    throw new SluiceError(error.kind, folder.hide(error.message), {
      place: error.place && folder.locate(error.place),
    });
  } finally {
    await folder.remove();
  }
}
