import { existsSync } from 'node:fs';
import { mkdir, writeFile } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { parseYamlFile, readSourceFile, SluiceError, valueAt } from '../../src/base/index.ts';
import { readProject } from '../../src/index.ts';
import { showPath } from '../text/display.ts';
import { onStopSignal } from '../process/signals.ts';
import { planSuite, type SuitePlan } from './plan.ts';
import { printSuite } from './7-output/print-suite.ts';
import { starterFiles } from './7-output/starter-project.ts';
import { environment, ScratchProject } from './scratch-project.ts';

export interface InitOptions {
  /** Take the fixtures' rows from the live sources. */
  readonly sample?: boolean | undefined;
  /** The suite's name, in place of the folder's. */
  readonly name?: string | undefined;
  readonly clickhouse?: string | undefined;
}

export interface InitResult {
  /** The absolute paths of the new files, with the suite's last. */
  readonly paths: readonly string[];
  /** Undefined if the folder held no project, and got the starter files. */
  readonly plan?: SuitePlan;
  /** Whether `ignore_paths` in `rill.yaml` already covers the suite's folder. */
  readonly isIgnored?: boolean;
}

/** Writes a first suite for the project in `folder`, or an example where there is none. It never overwrites a file. */
export async function initProject(
  folder: string,
  { sample = false, name = basename(folder), clickhouse }: InitOptions = {},
): Promise<InitResult> {
  if (await holdsNoProject(folder)) return { paths: await writeNew(folder, starterFiles) };
  const path = `tests/${name.replace(/^\.+/, '') || 'project'}.sluice.yaml`;
  refuseToOverwrite(join(folder, path));

  const scratch = await ScratchProject.open(folder, { clickhouse });
  // The copy of a project may be large, so a signal first removes it and only then ends the process.
  const stopListening = onStopSignal((exitCode) => {
    void scratch.close().finally(() => {
      stopListening();
      process.kill(process.pid, exitCode - 128);
    });
  });
  try {
    const plan = await planSuite(scratch, sample);
    const isIgnored = await ignoresTests(folder);
    return { plan, isIgnored, paths: await writeNew(folder, { [path]: printSuite(plan) }) };
  } finally {
    await scratch.close().finally(stopListening);
  }
}

function rillYamlIn(folder: string): string | undefined {
  return ['rill.yaml', 'rill.yml'].find((name) => existsSync(join(folder, name)));
}

/** YAML that is no resource, such as a CI file, makes no project. */
async function holdsNoProject(folder: string): Promise<boolean> {
  if (!existsSync(folder)) return true;
  if (rillYamlIn(folder)) return false;
  const { resources, broken } = await readProject(folder, { environment });
  return resources.length === 0 && broken.every(({ kind }) => kind === 'unknown');
}

async function ignoresTests(folder: string): Promise<boolean> {
  const path = rillYamlIn(folder);
  if (path === undefined) return false;
  const { text } = await readSourceFile(join(folder, path), path);
  const ignored = valueAt(parseYamlFile(text, path, { firstDocumentOnly: true }).data, ['ignore_paths']);
  return Array.isArray(ignored) && ignored.includes('/tests');
}

function refuseToOverwrite(path: string): void {
  const message = `${showPath(path)} exists, and init never overwrites a file; --name writes another suite`;
  if (existsSync(path)) throw new SluiceError('request', message);
}

async function writeNew(folder: string, files: Readonly<Record<string, string>>): Promise<string[]> {
  const entries = Object.entries(files).map(([path, text]) => [join(folder, path), text] as const);
  for (const [path] of entries) refuseToOverwrite(path);
  for (const [path, text] of entries) {
    await mkdir(dirname(path), { recursive: true });
    await writeFile(path, text, { flag: 'wx' });
  }
  return entries.map(([path]) => path);
}
