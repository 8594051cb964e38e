import { existsSync, readdirSync } from 'node:fs';
import { mkdir, writeFile } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { encodeFile, parseYamlFile, readSourceFile, SluiceError, valueAt } from '../../src/base/index.ts';
import { readProject } from '../../src/index.ts';
import { writeSuite } from '../golden/index.ts';
import { showPath } from '../text/display.ts';
import { closingAfter } from '../process/signals.ts';
import { readExistingSuite, type ExistingSuite } from './existing-suite.ts';
import { failingTests, type FailingTest } from './failing-tests.ts';
import { planSuite, type SuitePlan } from './plan.ts';
import { extendSuite } from './7-output/extend-suite.ts';
import { printSuite } from './7-output/print-suite.ts';
import { starterFiles } from './7-output/starter-project.ts';
import { newSuiteEnvironment as environment, ScratchProject } from './scratch-project.ts';

export interface InitOptions {
  /** Take the fixtures' rows from the live sources. */
  readonly sample?: boolean | undefined;
  /** Add what is missing to a suite that exists. */
  readonly extend?: boolean | undefined;
  /** The suite's name, in place of the folder's. */
  readonly name?: string | undefined;
  readonly clickhouse?: string | undefined;
  readonly druid?: string | undefined;
}

export interface InitResult {
  /** The absolute paths of the files that were written, with the suite's last. It is empty if there is nothing to test. */
  readonly paths: readonly string[];
  /** Undefined if the folder held no project, or nothing to test. */
  readonly plan?: SuitePlan;
  /** The entries that `ignore_paths` in `rill.yaml` has. */
  readonly ignored?: readonly string[];
  /** Set if a suite was extended. It lists what could not be added in place, and is left to the user. */
  readonly leftToDo?: readonly string[];
  readonly failing?: readonly FailingTest[];
}

/** Writes a first suite for the project in `folder`, or an example where there is none. It never overwrites a file. */
export async function initProject(folder: string, options: InitOptions = {}): Promise<InitResult> {
  if (options.extend) return extendIn(folder, options);
  if (await holdsNoProject(folder)) return { paths: await writeNew(folder, starterFiles) };
  const path = suitePath(options.name ?? basename(folder));
  refuseToOverwrite(join(folder, path));
  const plan = await planIn(folder, options);
  if (!plan) return { paths: [] };
  const ignored = await ignoredPaths(folder);
  return { plan, ignored, paths: await writeNew(folder, { [path]: printSuite(plan) }) };
}

async function extendIn(folder: string, options: InitOptions): Promise<InitResult> {
  const path = suiteToExtend(folder, options.name);
  const existing = await readExistingSuite(path, folder);
  const plan = await planIn(folder, options, existing);
  if (!plan) return { paths: [] };
  const { text, leftToDo } = await extendSuite(existing, plan);
  const { file, bytes, encoding } = existing.suite;
  if (text !== file.text) await writeSuite(path, bytes, encodeFile(text, encoding));
  // In a project that does not build, the faults say why tests fail.
  const { clickhouse, druid } = options;
  const failing = plan.faults.length > 0 ? [] : await failingTests(existing, { clickhouse, druid });
  return { plan, leftToDo, failing, ignored: await ignoredPaths(folder), paths: [path] };
}

/** Gives undefined if the project has nothing to test. */
async function planIn(
  folder: string,
  { sample = false, clickhouse, druid }: InitOptions,
  existing?: ExistingSuite,
): Promise<SuitePlan | undefined> {
  const scratch = await ScratchProject.open(folder, { clickhouse, druid }, existing);
  return closingAfter(scratch, async () => {
    const { resources, broken } = scratch.project;
    const isEmpty = broken.length === 0 && resources.every(({ kind }) => kind === 'connector');
    return isEmpty ? undefined : planSuite(scratch, sample);
  });
}

function suitePath(name: string): string {
  return `tests/${name.replace(/^\.+/, '') || 'project'}.sluice.yaml`;
}

/** A checkout may have another name than the folder had, so a project's only suite needs no naming. */
function suiteToExtend(folder: string, name: string | undefined): string {
  const [path, tests] = [join(folder, suitePath(name ?? basename(folder))), join(folder, 'tests')];
  if (existsSync(path)) return path;
  const names = (existsSync(tests) ? readdirSync(tests) : []).flatMap(
    (file) => /^(.+)\.sluice\.yaml$/.exec(file)?.[1] ?? [],
  );
  if (name === undefined && names[0] !== undefined && names.length === 1)
    return join(folder, suitePath(names[0]));
  const advice =
    names.length > 0 ? `--name chooses one of ${names.join(', ')}` : 'without --extend, init writes it';
  throw new SluiceError('request', `there is no ${showPath(path)} to extend; ${advice}`);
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

async function ignoredPaths(folder: string): Promise<readonly string[]> {
  const path = rillYamlIn(folder);
  if (path === undefined) return [];
  const { text } = await readSourceFile(join(folder, path), path);
  const ignored = valueAt(parseYamlFile(text, path, { firstDocumentOnly: true }).data, ['ignore_paths']);
  return Array.isArray(ignored) ? ignored.map(String) : [];
}

function refuseToOverwrite(path: string): void {
  const message = `${showPath(path)} exists, and init never overwrites a file; --extend adds what it lacks, and --name writes another suite`;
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
