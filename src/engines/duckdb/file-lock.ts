import { rm } from 'node:fs/promises';
import { DuckDBInstance } from '@duckdb/node-api';
import { messageOf } from '../../base/errors.ts';

/** A lock that was taken, or the id of the process that holds it. */
type FileLock = { release(): void } | { readonly heldBy: number | undefined };

/** Node cannot lock a file, but DuckDB locks each database that it opens, and the system frees that on any exit. */
export async function lockFile(path: string, mayRepair = true): Promise<FileLock> {
  try {
    const instance = await DuckDBInstance.create(path, { threads: '1' });
    return { release: () => instance.closeSync() };
  } catch (error) {
    const message = messageOf(error);
    if (/Could not set lock|used by another process|already open in/i.test(message)) {
      const pid = /PID (\d+)/.exec(message)?.[1];
      return { heldBy: pid === undefined ? undefined : Number(pid) };
    }
    if (!mayRepair) throw error;
    // Nobody holds it, so a process was killed while making it.
    await rm(path, { force: true });
    return lockFile(path, false);
  }
}
