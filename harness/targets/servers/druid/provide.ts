import type { TargetOptions } from '../../target.ts';

let local: Promise<string> | undefined;

/** The URL of the user's Druid, or else of the local one, which is started, or fails to start, once in a run. */
export async function provideDruid({ druid = 'local', scratch }: TargetOptions): Promise<string> {
  if (druid !== 'local') return druid;
  return (local ??= import('./local.ts').then(({ startLocalDruid }) => startLocalDruid(scratch)));
}
