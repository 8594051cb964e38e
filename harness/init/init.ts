import { existsSync, rmSync } from 'node:fs';
import { mkdir, writeFile } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { parseYamlFile, readProject, readSourceFile, SluiceError, valueAt } from '../../src/index.ts';
import { showPath } from '../text/display.ts';
import { readSecrets } from '../targets/builtin/sandbox.ts';
import { planSuite, type Plan } from './plan.ts';
import { printSuite } from './print.ts';
import { starterFiles } from './starter.ts';
import type { Section } from './tests/draft.ts';
import { environment, Workbench } from './workbench.ts';

export interface InitOptions {
  /** Take the fixtures' rows from the live sources. */
  readonly sample?: boolean | undefined;
  /** The suite's name, in place of the folder's. */
  readonly name?: string | undefined;
  readonly clickhouse?: string | undefined;
}

export interface Written {
  /** Absolute. The suite comes last. */
  readonly paths: readonly string[];
  /** Undefined for the example. */
  readonly plan?: Plan;
  /** Whether Rill is told to pass over the suite's folder. */
  readonly isIgnored?: boolean;
}

/** Writes a first suite for the project in `folder`, or an example where there is none. It never overwrites a file. */
export async function initProject(
  folder: string,
  { sample, name = basename(folder), clickhouse }: InitOptions = {},
): Promise<Written> {
  if (await holdsNoProject(folder)) return { paths: await writeNew(folder, starterFiles) };
  const path = `tests/${name.replace(/^\.+/, '') || 'project'}.sluice.yaml`;
  refuseToOverwrite(join(folder, path));

  const bench = await Workbench.open(folder, clickhouse);
  const release = removeOnSignal(bench.path);
  try {
    const secrets = sample ? await readSecrets(folder) : undefined;
    const drafted = await planSuite(bench, secrets);
    const plan = { ...drafted, sections: withDistinctNames(drafted.sections) };
    return {
      plan,
      isIgnored: await ignoresTests(folder),
      paths: await writeNew(folder, { [path]: printSuite(plan) }),
    };
  } finally {
    release();
    await bench.close();
  }
}

/** The copy of a project may be large, so Ctrl-C must not leave it behind. */
function removeOnSignal(path: string): () => void {
  const signals = ['SIGINT', 'SIGTERM'] as const;
  const release = () => signals.forEach((signal) => process.off(signal, end));
  const end = (signal: NodeJS.Signals) => {
    release();
    rmSync(path, { recursive: true, force: true });
    process.kill(process.pid, signal);
  };
  for (const signal of signals) process.on(signal, end);
  return release;
}

/** YAML that is no resource, such as a CI file, makes no project. */
async function holdsNoProject(folder: string): Promise<boolean> {
  if (!existsSync(folder)) return true;
  if (['rill.yaml', 'rill.yml'].some((name) => existsSync(join(folder, name)))) return false;
  const { resources, broken } = await readProject(folder, { environment });
  return resources.length === 0 && broken.every(({ kind }) => kind === 'unknown');
}

async function ignoresTests(folder: string): Promise<boolean> {
  const path = ['rill.yaml', 'rill.yml'].find((name) => existsSync(join(folder, name)));
  if (path === undefined) return false;
  const { text } = await readSourceFile(join(folder, path), path);
  const ignored = [valueAt(parseYamlFile(text, path).data, ['ignore_paths'])].flat();
  return ignored.some((each) => typeof each === 'string' && /^(\.?\/)?tests\/?$/.test(each));
}

function refuseToOverwrite(path: string): void {
  if (existsSync(path))
    throw new SluiceError(
      'request',
      `${showPath(path)} exists, and init never overwrites a file; --name writes another suite`,
    );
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

function withDistinctNames(sections: readonly Section[]): Section[] {
  const taken = new Set<string>();
  const distinct = (name: string): string => {
    const stem = name
      .replace(/[^\p{L}\p{N}]+/gu, '_')
      .replace(/^_|_$/g, '')
      .toLowerCase();
    let free = stem;
    for (let count = 2; taken.has(free); count++) free = `${stem}_${count}`;
    taken.add(free);
    return free;
  };
  return sections.map(({ title, tests }) => ({
    title,
    tests: tests.map((test) => ({ ...test, name: distinct(test.name) })),
  }));
}
