import { isRecord, SluiceError, valueAt, type Result } from '../../src/base/index.ts';
import type { EngineName, Request } from '../../src/index.ts';
import { readSuite } from '../suite/read-suite.ts';
import type { Setup, Suite } from '../suite/suite.ts';
import { readCallerData } from '../suite/values.ts';
import { showPath } from '../text/display.ts';

/** What a suite already has, which `init --extend` keeps and builds on. */
export interface ExistingSuite {
  readonly suite: Suite;
  /** The first of its engines. */
  readonly engine: EngineName;
  readonly setup: Setup;
  readonly users: ReadonlyMap<string, Readonly<Record<string, unknown>>>;
  readonly testNames: readonly string[];
  /** What its tests ask, apart from the skipped ones. */
  readonly requests: readonly Request[];
}

export async function readExistingSuite(path: string, folder: string): Promise<ExistingSuite> {
  const suite = await readSuite(path);
  const { file, cases, projectFolder } = suite;
  // A test with variables or a clock of its own does not show the suite's.
  const isPlain = (name: string) => {
    const test = valueAt(file.data, ['tests', name]);
    return isRecord(test) && !('variables' in test || 'now' in test);
  };
  const first = cases.find(({ name }) => isPlain(name)) ?? cases[0];
  if (!first?.engine || projectFolder !== folder)
    throw new SluiceError(
      'request',
      `${showPath(path)} cannot be extended, as its "project" is not this folder`,
    );
  return {
    suite,
    engine: first.engine,
    setup: first.setup,
    users: new Map(file.keysAt(['users']).map((id) => [id, readCallerData(file, ['users', id], 'sluice')])),
    testNames: file.keysAt(['tests']),
    requests: cases.flatMap(({ skip, steps }) =>
      skip === undefined ? steps.flatMap(({ request }) => request ?? []) : [],
    ),
  };
}

/** The suite's fixture of this name, in any letter case. */
export function existingFixture(
  existing: ExistingSuite | undefined,
  name: string,
): { readonly name: string; readonly result: Result } | undefined {
  const entries = Object.entries(existing?.setup.fixtures ?? {});
  const found = entries.find(([each]) => each.toLowerCase() === name.toLowerCase());
  return found && { name: found[0], result: found[1] };
}
