// Starts one Druid for a run. Its workers meet in a folder: the first to make it starts Druid, and all wait there.
import { spawn, spawnSync } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { existsSync } from 'node:fs';
import { mkdir, open, readFile, rename, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf, SluiceError } from '../../../../src/base/index.ts';
import { reapOnExit } from '../../../process/reaper.ts';
import { freePorts } from '../../../process/server-process.ts';
import { druidJars, druidVersion, missingProgramError } from './jars.ts';
import { launcherSource } from './launcher.ts';
import { javaFlags, listeners, settingsFiles } from './settings.ts';

/** How far the start has come. `pid` is the process to wait for: first the worker's, and then Druid's. */
type StartState = { readonly pid: number; readonly url?: string } | { readonly failure: string };

const startingTime = 300_000;

/**
 * Gives the URL of the Broker. `runFolder` is given in a worker, and Druid then ends with the process that
 * started the worker. Otherwise it ends with this one.
 */
export async function startLocalDruid(runFolder?: string): Promise<string> {
  const folder = runFolder ? join(runFolder, 'druid') : join(tmpdir(), `sluice-druid-${randomUUID()}`);
  const isFirst = (await mkdir(folder, { recursive: true, mode: 0o700 })) !== undefined;
  if (isFirst) {
    // Druid removes the folder as it ends, but it may never start.
    if (!runFolder) reapOnExit({ folder });
    await writeState(folder, { pid: process.pid });
    const state = await launch(folder, runFolder ? process.ppid : process.pid).catch((error: unknown) => ({
      failure: messageOf(error),
    }));
    await writeState(folder, state);
  }
  return waitUntilReady(folder);
}

async function launch(folder: string, owner: number): Promise<StartState> {
  const { JAVA_HOME, PATH } = process.env;
  const java = JAVA_HOME ? join(JAVA_HOME, 'bin', 'java') : 'java';
  // The launcher runs from its source, which takes the compiler that only a JDK has.
  const modules = spawnSync(java, ['--list-modules'], { encoding: 'utf8' });
  if (modules.error || !modules.stdout.includes('jdk.compiler')) throw missingProgramError('a JDK');
  const jars = await druidJars();

  const ports = await freePorts(listeners);
  const files = { ...settingsFiles(folder, ports), 'LocalDruid.java': launcherSource };
  for (const [name, text] of Object.entries(files)) await writeFile(join(folder, name), text);
  const program = ['-cp', join(jars, '*'), 'LocalDruid.java', folder, String(ports.zookeeper), String(owner)];
  const log = await open(join(folder, 'log'), 'w');
  process.stderr.write(`Starting Druid ${druidVersion}\n`);
  const child = spawn(java, [...javaFlags(folder), ...program], {
    cwd: folder,
    env: { PATH, AWS_EC2_METADATA_DISABLED: 'true' },
    detached: true,
    stdio: ['ignore', log.fd, log.fd],
  });
  child.on('error', () => {}).unref();
  await log.close();
  if (child.pid === undefined) throw missingProgramError('a JDK');
  return { pid: child.pid, url: `http://127.0.0.1:${ports.broker}` };
}

async function waitUntilReady(folder: string): Promise<string> {
  let deadline: number | undefined;
  for (; ; await sleep(100)) {
    const state = await readState(folder);
    if (!state) continue;
    if ('failure' in state) throw new SluiceError('unavailable', state.failure);
    if (state.url) {
      if (existsSync(join(folder, 'ready'))) return state.url;
      // The time limit leaves out the fetch, which is as slow as the network.
      deadline ??= performance.now() + startingTime;
    }
    if (!isRunning(state.pid) || performance.now() > (deadline ?? Infinity)) {
      const log = await readFile(join(folder, 'log'), 'utf8').catch(() => '');
      throw new SluiceError(
        'unavailable',
        ['Druid did not start', ...log.trim().split('\n').slice(-5)].join('\n'),
      );
    }
  }
}

async function writeState(folder: string, state: StartState): Promise<void> {
  await writeFile(join(folder, 'state.new'), JSON.stringify(state));
  await rename(join(folder, 'state.new'), join(folder, 'state.json'));
}

function readState(folder: string): Promise<StartState | undefined> {
  return readFile(join(folder, 'state.json'), 'utf8').then(
    (text) => JSON.parse(text) as StartState,
    () => undefined,
  );
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}
