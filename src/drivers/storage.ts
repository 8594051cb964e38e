import { mkdir, readFile, realpath, rename, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { messageOf, SluiceError } from '../base/errors.ts';
import { isRecord } from '../base/values/result.ts';

/** The layout of `tmp/sluice/` and of the notes kept with tables. Raise it only together with a migration. */
export const storageFormat = 1;

const storagePath = 'tmp/sluice';

/** The folders that this process holds. The system's file locks only keep other processes out. */
const claimedHere = new Set<string>();

/** A project's `tmp/sluice/`, locked for this process. */
export interface ClaimedStorage {
  readonly path: string;
  release(): void;
}

/** Takes the project's `tmp/sluice/` for this process alone. A killed process leaves no lock behind. */
export async function claimStorage(folder: string): Promise<ClaimedStorage> {
  const path = join(await realpath(folder), storagePath);
  if (claimedHere.has(path)) throw inUseError(process.pid);
  claimedHere.add(path);
  try {
    const isNew = !(await checkFormat(path));
    await mkdir(path, { recursive: true });
    const { lockFile } = await import('../engines/duckdb/file-lock.ts');
    const lock = await lockFile(join(path, 'lock'));
    if ('heldBy' in lock) throw inUseError(lock.heldBy);
    if (isNew) await writeFormat(path);
    return {
      path,
      release() {
        lock.release();
        claimedHere.delete(path);
      },
    };
  } catch (error) {
    claimedHere.delete(path);
    if (error instanceof SluiceError) throw error;
    throw new SluiceError('unavailable', `cannot use ${storagePath}/: ${messageOf(error)}`, { cause: error });
  }
}

function inUseError(pid: number | undefined): SluiceError {
  const holder =
    pid === process.pid ? 'this process already' : `another Sluice process${pid ? ` (pid ${pid})` : ''}`;
  return new SluiceError(
    'unavailable',
    `this project is in use by ${holder}, which holds ${storagePath}/; stop it, or wait until it ends`,
  );
}

/** Throws if the folder is damaged or from a newer release. Returns false if it has not been made yet. */
async function checkFormat(path: string): Promise<boolean> {
  let format: unknown;
  try {
    format = JSON.parse(await readFile(join(path, 'format.json'), 'utf8'));
  } catch (error) {
    if (isRecord(error) && error.code === 'ENOENT') return false;
    if (!(error instanceof SyntaxError)) throw error;
  }
  const version = isRecord(format) ? format.version : undefined;
  if (typeof version !== 'number') {
    throw new SluiceError(
      'unavailable',
      `${storagePath}/format.json is damaged; restore it, or delete ${storagePath}/ to build afresh`,
    );
  }
  if (version > storageFormat) throw newerFormatError(`${storagePath}/`, version);
  return true;
}

export function newerFormatError(what: string, version: number): SluiceError {
  return new SluiceError(
    'unavailable',
    `${what} was written by a newer Sluice (format ${version}; this one reads up to ${storageFormat}), and is left as it is; upgrade Sluice`,
  );
}

async function writeFormat(path: string): Promise<void> {
  await writeFile(join(path, 'format.new'), `${JSON.stringify({ version: storageFormat })}\n`);
  await rename(join(path, 'format.new'), join(path, 'format.json'));
}
