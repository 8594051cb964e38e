import type { YamlFile } from '../../../src/index.ts';
import { readExpectation, resultKeys, type Keys } from '../../compare/index.ts';
import type { EngineName } from '../engine-names.ts';
import { readClaims } from '../claims.ts';
import { inlineFile } from '../project/inline-file.ts';
import { problemAt } from '../problems.ts';
import type { ProjectFacts } from '../project/project-facts.ts';
import { projectPath } from '../project-files.ts';
import { readResolverCall } from './request.ts';
import type { StepData, TestData } from '../schema.ts';
import type { Change, Step } from '../suite.ts';
import { readCallerData, readFixtures, readNow } from '../values.ts';

interface Reading {
  readonly file: YamlFile;
  readonly engine: EngineName;
  readonly project: () => Promise<ProjectFacts>;
}

/** A test or a step, and the way to it. */
interface Asker {
  readonly keys: Keys;
  readonly data: StepData;
}

const questionKeys = ['resolver', 'properties', 'overrides', 'result'] as const;

/** What the test at `keys` does on one engine. A plain test is one step. */
export async function readSteps(reading: Reading, keys: Keys, data: TestData): Promise<Step[]> {
  const { file } = reading;
  const test = { keys, data };
  if (!data.steps) {
    if (data.resolver === undefined) throw problemAt(file, keys, 'a test needs "resolver", or "steps"');
    return [{ keys, place: file.placeOf(keys), ...(await readQuestion(reading, test, test)) }];
  }

  const misplaced = questionKeys.find((key) => data[key] !== undefined);
  if (misplaced)
    throw problemAt(
      file,
      [...keys, misplaced],
      `"${misplaced}" belongs in a step, since this test has "steps"`,
    );
  const steps: Step[] = [];
  for (const [index, step] of data.steps.entries()) {
    steps.push(await readStep(reading, { keys: [...keys, 'steps', index], data: step }, test));
  }
  if (!steps.some((step) => step.request)) {
    throw problemAt(file, [...keys, 'steps'], 'no step has a "resolver", so this test would check nothing');
  }
  return steps;
}

async function readStep(reading: Reading, step: Asker, test: Asker): Promise<Step> {
  const { file } = reading;
  const { keys, data } = step;
  const asks = data.resolver !== undefined;
  const stray = asks
    ? undefined
    : [...questionKeys, 'args' as const, 'claims' as const].find((key) => data[key] !== undefined);
  if (stray) throw problemAt(file, [...keys, stray], `"${stray}" needs a "resolver" in the same step`);
  return {
    keys,
    place: file.placeOf(keys),
    change: data.files || data.fixtures || data.now !== undefined ? await readChange(file, step) : undefined,
    refresh: data.refresh,
    fullRefresh: data.full_refresh,
    ...(asks ? await readQuestion(reading, step, test) : {}),
  };
}

async function readChange(file: YamlFile, { keys, data }: Asker): Promise<Change> {
  const removed = Object.entries(data.fixtures ?? {}).filter(([, fixture]) => fixture === null);
  return {
    files: new Map(
      Object.entries(data.files ?? {}).map(([name, content]) => {
        const at = [...keys, 'files', name];
        return [projectPath(file, at, name), content === null ? null : inlineFile(file, at)];
      }),
    ),
    fixtures: {
      ...Object.fromEntries(removed.map(([name]) => [name, null])),
      ...(await readFixtures(file, [...keys, 'fixtures'])),
    },
    now: readNow(file, [...keys, 'now']),
  };
}

/** A step with no `args` or `claims` of its own takes its test's. */
async function readQuestion(
  { file, engine, project }: Reading,
  asker: Asker,
  test: Asker,
): Promise<Pick<Step, 'request' | 'expectation'>> {
  const { keys } = asker;
  const caller = asker.data.claims === undefined ? test : asker;
  return {
    request: {
      ...readResolverCall(file, keys, 'sluice', [[...keys, 'overrides', engine]]),
      args: readCallerData(file, [...(asker.data.args === undefined ? test : asker).keys, 'args'], 'sluice'),
      claims: await readClaims(file, [...caller.keys, 'claims'], caller.data.claims, project),
    },
    expectation: readExpectation(file, resultKeys(file, keys, engine), 'sluice'),
  };
}
