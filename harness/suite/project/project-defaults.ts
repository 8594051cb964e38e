import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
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
  const settingsFile = ['rill.yaml', 'rill.yml'].find((name) => files.has(name));
  if (settingsFile === undefined) return { engine: defaultEngine, mockUsers: [] };
  const folder = await ProjectFolder.create(new Map([...files].filter(([path]) => /\.ya?ml$/.test(path))));
  try {
    const { ownOlapDriver, mockUsers } = await readProject(folder.path, { environment, variables });
    if (!runsUnasked(ownOlapDriver))
      return { engine: defaultEngine, mockUsers, swapWarning: swapWarning(ownOlapDriver, defaultEngine) };
    // A project may develop on DuckDB, and name its real engine only under `prod`.
    const mayDiffer =
      environment !== 'prod' && /\bprod\b/.test(await readFile(join(folder.path, settingsFile), 'utf8'));
    const inProd = mayDiffer ? await productionDriver(folder, variables) : undefined;
    const isSwapped = inProd !== undefined && !runsUnasked(inProd);
    return {
      engine: ownOlapDriver,
      mockUsers,
      ...(isSwapped && { swapWarning: swapWarning(inProd, ownOlapDriver) }),
    };
  } catch (error) {
    if (!(error instanceof SluiceError)) throw error;
    throw new SluiceError(error.kind, folder.hide(error.message), {
      place: error.place && folder.locate(error.place),
    });
  } finally {
    await folder.remove();
  }
}

function runsUnasked(driver: string): driver is EngineName {
  return isEngineName(driver) && !engines[driver].capabilities.isOptIn;
}

/** A fault that only `prod` has must not fail a suite in another environment. `sluice check` lists it. */
async function productionDriver(
  folder: ProjectFolder,
  variables: Setup['variables'],
): Promise<string | undefined> {
  try {
    return (await readProject(folder.path, { environment: 'prod', variables })).ownOlapDriver;
  } catch (error) {
    if (error instanceof SluiceError) return undefined;
    throw error;
  }
}

function swapWarning(driver: string, engine: EngineName): string {
  const swap = `the project's OLAP is ${driver}, but these tests run on ${engine}, whose answers may differ`;
  const accept = `"connectors: [${engine}]" to accept that`;
  return isEngineName(driver)
    ? `${swap}; write "connectors: [${driver}]" to run them there, or ${accept}`
    : `${swap}; Sluice has no such engine, so write ${accept}`;
}
