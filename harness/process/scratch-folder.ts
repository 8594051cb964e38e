import { mkdtemp, realpath, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { reapOnExit } from './reaper.ts';

export interface ScratchFolder {
  readonly path: string;
  remove(): Promise<void>;
}

/** A temporary folder that is removed even if this process is killed. One under `keepIn` is never removed. */
export async function scratchFolder(prefix: string, keepIn?: string): Promise<ScratchFolder> {
  const path = await realpath(await mkdtemp(join(keepIn ?? tmpdir(), `${prefix}-`)));
  if (keepIn !== undefined) return { path, remove: () => Promise.resolve() };
  const forget = reapOnExit({ folder: path });
  return { path, remove: () => rm(path, { recursive: true, force: true, maxRetries: 3 }).then(forget) };
}
