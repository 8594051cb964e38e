import { engines } from '../../../src/index.ts';
import { ProjectFolder } from '../../suite/project-folder.ts';
import type { ProjectFiles } from '../../suite/suite.ts';
import { provideServer } from '../servers/servers.ts';
import type { SessionSetup, Target, TargetOptions } from '../target.ts';
import { openSession } from './session.ts';

/** Sluice's own runtime, in this process. It must be closed. */
export function builtinTarget(options: TargetOptions = {}): Target {
  const folders = new Map<ProjectFiles | SessionSetup, Promise<ProjectFolder>>();

  /** Sessions share one copy of the project, unless they may change it or it is to be kept. */
  function folderFor(setup: SessionSetup): Promise<ProjectFolder> {
    const key = setup.willChange || options.keepIn !== undefined ? setup : setup.files;
    const folder = folders.get(key) ?? ProjectFolder.create(setup.files, options.keepIn);
    folders.set(key, folder);
    return folder;
  }

  return {
    name: 'builtin',
    async prepare(engine) {
      // If the server does not start, the test's first statement says so.
      const slow = options.connectors?.filter((name) => engines[name].capabilities.isOptIn) ?? [];
      for (const each of engine ? [engine] : slow) await provideServer(each, options).catch(() => {});
    },
    open: async (setup) => openSession(setup, await folderFor(setup), options),
    async close() {
      for (const folder of await Promise.allSettled(folders.values())) {
        if (folder.status === 'fulfilled' && options.keepIn === undefined) await folder.value.remove();
      }
      folders.clear();
    },
  };
}
