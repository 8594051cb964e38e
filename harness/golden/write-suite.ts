import { createHash, randomBytes } from 'node:crypto';
import fs from 'node:fs';
import { hostname } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf, SluiceError } from '../../src/base/index.ts';

/** No write takes this long, so a draft this old was left by a kill, even if its process id is in use again. */
const abandonedAfterMs = 30_000;

const problemsByCode: Readonly<Record<string, string>> = {
  ENOSPC: 'the disk is full',
  EDQUOT: 'the disk quota is used up',
  EFBIG: 'the system allows no file of that size',
  EROFS: 'the disk is read-only',
  EACCES: 'the file or its folder is read-only',
  EPERM: 'the file or its folder is read-only',
  ENOENT: 'the file was moved or deleted while the tests ran',
};

/**
 * Replaces a suite in one step, so that it is always whole, old or new.
 * @throws SluiceError if the file no longer holds `before`, or cannot be written
 */
export async function writeSuite(path: string, before: Uint8Array, after: Uint8Array): Promise<void> {
  if (Buffer.compare(before, after) === 0) return;
  try {
    const target = fs.realpathSync(path);
    while (!replaceUnlessBusy(target, before, after)) await sleep(5 + Math.random() * 45);
  } catch (cause) {
    const problem = problemsByCode[(cause as NodeJS.ErrnoException).code ?? ''] ?? messageOf(cause);
    throw new SluiceError('project', problem, { place: { path, line: 1 }, cause });
  }
}

/**
 * The draft is also the lock. A writer makes its own and then looks for others, so of two at once at
 * least one sees the other and steps back. Nothing here yields, so no signal handler can run midway.
 */
function replaceUnlessBusy(target: string, before: Uint8Array, after: Uint8Array): boolean {
  const { mode, uid, gid } = fs.statSync(target);
  // A rename would replace a read-only file all the same, and `access` allows root everything.
  if ((mode & 0o222) === 0) throw new Error('the file is read-only');
  fs.accessSync(target, fs.constants.W_OK);

  const prefix = `.sluice-${digest(basename(target))}-`;
  const draft = join(
    dirname(target),
    `${prefix}${digest(hostname())}-${process.pid}-${randomBytes(4).toString('hex')}.tmp`,
  );
  try {
    fs.writeFileSync(draft, after, { flag: 'wx', mode: 0o600, flush: true });
    if (hasOtherWriter(draft, prefix)) return false;
    keepOwner(draft, uid, gid);
    fs.chmodSync(draft, mode);
    if (!fs.readFileSync(target).equals(before))
      throw new Error('the file changed on disk while the tests ran; run the update again');
    fs.renameSync(draft, target);
    return true;
  } finally {
    fs.rmSync(draft, { force: true });
  }
}

/** Removes abandoned drafts. Were one still in use, its writer would fail at the rename, having changed nothing. */
function hasOtherWriter(draft: string, prefix: string): boolean {
  const folder = dirname(draft);
  const others = fs.readdirSync(folder).filter((name) => name.startsWith(prefix) && name !== basename(draft));
  const live = others.filter((name) => {
    const [host, pid] = name.slice(prefix.length).split('-');
    const modified = fs.statSync(join(folder, name), { throwIfNoEntry: false })?.mtimeMs ?? 0;
    const isDead = host === digest(hostname()) && !isRunning(Number(pid));
    if (!isDead && Math.abs(Date.now() - modified) < abandonedAfterMs) return true;
    fs.rmSync(join(folder, name), { force: true });
    return false;
  });
  return live.length > 0;
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}

function keepOwner(draft: string, uid: number, gid: number): void {
  try {
    fs.chownSync(draft, uid, gid);
  } catch {
    // Only root may give a file away, as when a container updates a mounted checkout.
  }
}

function digest(text: string): string {
  return createHash('sha256').update(text).digest('hex').slice(0, 8);
}
