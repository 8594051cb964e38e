import { SluiceError } from '../../../src/base/index.ts';
import { defaultEngine, engines, isEngineName, readProject, type EngineName } from '../../../src/index.ts';
import { ProjectFolder } from '../project-folder.ts';
import type { Setup } from '../suite.ts';

/** The defaults that a suite takes from its project: the engine, and the users that claims may name. */
export interface ProjectDefaults {
  readonly engine: EngineName;
  /** Set if `engine` stands in for the project's own, which Sluice lacks or which the suite must ask for. */
  readonly swapWarning?: string;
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
    const { mockUsers } = project;
    if (isEngineName(driver) && !engines[driver].capabilities.isOptIn) return { engine: driver, mockUsers };
    return { engine: defaultEngine, mockUsers, swapWarning: swapWarning(driver) };
  } catch (error) {
    if (!(error instanceof SluiceError)) throw error;
    throw new SluiceError(error.kind, folder.hide(error.message), {
      place: error.place && folder.locate(error.place),
    });
  } finally {
    await folder.remove();
  }
}

function swapWarning(driver: string): string {
  const swap = `the project's OLAP is ${driver}, but these tests run on ${defaultEngine}, whose answers may differ`;
  const accept = `"connectors: [${defaultEngine}]" to accept that`;
  return isEngineName(driver)
    ? `${swap}; write "connectors: [${driver}]" to run them there, or ${accept}`
    : `${swap}; Sluice has no such engine, so write ${accept}`;
}
