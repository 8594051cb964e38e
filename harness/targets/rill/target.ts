import { scratchFolder } from '../../process/scratch-folder.ts';
import { builtinTarget } from '../builtin/target.ts';
import { NetworkServers } from '../servers/network-servers.ts';
import type { Target, TargetOptions } from '../target.ts';
import { RillSession } from './session.ts';

/** The user's own Rill program, started once for each set-up. It must be closed. */
export function rillTarget(options: TargetOptions = {}): Target {
  const builtin = builtinTarget({ ...options, keepIn: undefined });
  const servers = new NetworkServers(options);
  return {
    name: 'rill',
    // A container that was asked for is shared with the built-in target, and is the only slow thing to start.
    prepare: (engine) => builtin.prepare(engine),
    open: async (setup) =>
      new RillSession(setup, await scratchFolder('sluice-rill', options.keepIn), {
        options,
        servers,
        builtin,
      }),
    async close() {
      await Promise.all([builtin.close(), servers.close()]);
    },
  };
}
