// The temporary folder of a whole run, which holds every other one.
import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { reapOnExit } from './reaper.ts';

/** The reaper is a process of its own, which a run shorter than this many milliseconds does not pay for. */
const reaperDelay = 1000;

/** A folder that goes when this process does, with whatever a killed worker or its engine left in it. */
export function createScratch(): string {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'sluice-run-')));
  process.once('exit', () => rmSync(folder, { recursive: true, force: true, maxRetries: 5 }));
  setTimeout(() => reapOnExit({ folder }), reaperDelay).unref();
  return folder;
}

const temporaryVariable = process.platform === 'win32' ? 'TEMP' : 'TMPDIR';

/** Makes `folder` this process's temporary folder, for chdb and DuckDB too, until the returned call. */
export function useScratch(folder: string): () => void {
  const before = process.env[temporaryVariable];
  process.env[temporaryVariable] = folder;
  return () => {
    if (before === undefined) delete process.env[temporaryVariable];
    else process.env[temporaryVariable] = before;
  };
}
