// Cleans up after a process that had no chance to, because it was killed or it crashed.
import { spawn } from 'node:child_process';
import type { Socket } from 'node:net';

/** A process group to end, or a folder to remove. */
export type Leftover = { readonly group: number } | { readonly folder: string };

/** The reaper reads the whole list each time it changes. Its input ends when this process does, in any way. */
const reaperScript = `
let latest = '[]';
require('node:readline')
  .createInterface({ input: process.stdin })
  .on('line', (line) => (latest = line))
  .on('close', () => {
    const leftovers = JSON.parse(latest);
    for (const { group } of leftovers) try { if (group) process.kill(-group, 'SIGKILL'); } catch {}
    for (const { folder } of leftovers)
      if (folder) require('node:fs').rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
  });`;

const leftovers = new Set<Leftover>();
let reaper: Socket | undefined;

/** Has `leftover` removed if this process ends first. Call the result once you have removed it yourself. */
export function reapOnExit(leftover: Leftover): () => void {
  leftovers.add(leftover);
  tellReaper();
  return () => {
    if (leftovers.delete(leftover)) tellReaper();
  };
}

function tellReaper(): void {
  reaper ??= startReaper();
  reaper.write(`${JSON.stringify([...leftovers])}\n`);
}

function startReaper(): Socket {
  // It has a process group of its own, so that Ctrl-C does not reach it.
  const child = spawn(process.execPath, ['--input-type=commonjs', '--eval', reaperScript], {
    detached: true,
    env: {},
    stdio: ['pipe', 'ignore', 'ignore'],
  });
  child.on('error', () => {}).unref();
  return (child.stdin as Socket).on('error', () => {}).unref();
}
