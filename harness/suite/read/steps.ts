import { valueAt, type YamlFile } from '../../../src/base/index.ts';
import type { EngineName } from '../../../src/index.ts';
import { problemAt, readExpectation, resultKeys, type Keys } from '../../compare/index.ts';
import { readClaims } from '../claims.ts';
import { inlineFile } from '../project/inline-file.ts';
import type { ProjectDefaults } from '../project/project-defaults.ts';
import { projectPath } from '../project-files.ts';
import { tablesOf, type FixtureReader, type ReadFixtures } from './fixtures.ts';
import { readRequest } from './request.ts';
import type { StepData, TestData } from '../schema.ts';
import type { Change, Step } from '../suite.ts';
import { readCallerData, readNow } from '../values.ts';
import { runLabel } from '../target-names.ts';

interface StepContext {
  readonly file: YamlFile;
  readonly engine: EngineName;
  readonly fixtureReader: FixtureReader;
  /** The suite's fixtures on this engine. */
  readonly fixtures: ReadFixtures;
  readonly project: () => Promise<ProjectDefaults>;
}

/** A test or a step, with its place in the suite's YAML. */
interface TestOrStep {
  readonly keys: Keys;
  readonly data: StepData;
}

const questionKeys = ['resolver', 'properties', 'overrides', 'result'] as const;

/** Reads the steps that the test at `keys` takes on one engine. A test without `steps` is one step. */
export async function readSteps(reading: StepContext, keys: Keys, data: TestData): Promise<Step[]> {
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
  let { fixtures } = reading;
  for (const [index, step] of data.steps.entries()) {
    const at = [...keys, 'steps', index];
    const given = await reading.fixtureReader.read([...at, 'fixtures'], fixtures);
    const kept = Object.entries(fixtures).filter(([name]) => step.fixtures?.[name] !== null);
    fixtures = { ...Object.fromEntries(kept), ...given };
    steps.push(await readStep(reading, { keys: at, data: step }, test, given));
  }
  if (!steps.some((step) => step.request)) {
    throw problemAt(file, [...keys, 'steps'], 'no step has a "resolver", so this test would check nothing');
  }
  return steps;
}

async function readStep(
  reading: StepContext,
  step: TestOrStep,
  test: TestOrStep,
  fixtures: ReadFixtures,
): Promise<Step> {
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
    change:
      data.files || data.fixtures || data.now !== undefined ? readChange(file, step, fixtures) : undefined,
    earlierRows: data.earlier_rows && tablesOf(await reading.fixtureReader.read([...keys, 'earlier_rows'])),
    refresh: data.refresh,
    fullRefresh: data.full_refresh,
    ...(asks ? await readQuestion(reading, step, test) : {}),
  };
}

function readChange(file: YamlFile, { keys, data }: TestOrStep, fixtures: ReadFixtures): Change {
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
      ...tablesOf(fixtures),
    },
    now: readNow(file, [...keys, 'now']),
  };
}

/** A step with no `args` or `claims` of its own takes its test's. */
async function readQuestion(
  { file, engine, project }: StepContext,
  asker: TestOrStep,
  test: TestOrStep,
): Promise<Pick<Step, 'request' | 'expectation' | 'expectationOnRill'>> {
  const { keys } = asker;
  const caller = asker.data.claims === undefined ? test : asker;
  const onRill = [...keys, 'overrides', runLabel(engine, 'rill')];
  if (valueAt(file.data, [...onRill, 'properties']) !== undefined)
    throw problemAt(
      file,
      [...onRill, 'properties'],
      'an override for Rill may set only "result", since Sluice and Rill get the same question',
    );
  return {
    request: {
      ...readRequest(file, keys, 'sluice', [[...keys, 'overrides', engine]]),
      args: readCallerData(file, [...(asker.data.args === undefined ? test : asker).keys, 'args'], 'sluice'),
      claims: await readClaims(file, [...caller.keys, 'claims'], caller.data.claims, project),
    },
    expectation: readExpectation(file, resultKeys(file, keys, engine), 'sluice'),
    expectationOnRill: asker.data.overrides && readExpectation(file, [...onRill, 'result'], 'sluice'),
  };
}
