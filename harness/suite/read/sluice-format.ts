import { dirname } from 'node:path';
import { isRecord, unknownDifference, validate, type YamlFile } from '../../../src/base/index.ts';
import type { EngineName } from '../../../src/index.ts';
import { problemAt, type Keys } from '../../compare/index.ts';
import { caseTitle } from './mask-tests.ts';
import { InvalidSuite, readEach } from '../problems.ts';
import { readProjectDefaults, type ProjectDefaults } from '../project/project-defaults.ts';
import { dataFiles, folderFiles, inlineFiles, overlayFiles, nestedFiles } from '../project-files.ts';
import { suiteSchema, type SuiteData, type TestData } from '../schema.ts';
import { FixtureReader, tablesOf, type ReadFixtures } from './fixtures.ts';
import { readSteps } from './steps.ts';
import type { Setup, SuiteContent, TestCase } from '../suite.ts';
import { findPitfalls, refuseTextCutAtComma } from './pitfalls.ts';
import { defaultTimeout } from '../timeout.ts';
import { readNow, readSkip, readTimeout, readVariables } from '../values.ts';

interface SuiteContext {
  readonly file: YamlFile;
  readonly setups: ReadonlyMap<EngineName, Setup>;
  readonly fixtureReader: FixtureReader;
  readonly fixtures: ReadonlyMap<EngineName, ReadFixtures>;
  /** Caches the setups of tests with their own `variables` or `now`, so that equal ones are one object. */
  readonly variants: Map<string, Setup>;
  readonly timeout: number | undefined;
  readonly allowedDifferences: readonly string[];
  readonly onDifference: TestCase['onDifference'];
  readonly project: () => Promise<ProjectDefaults>;
}

/** @param timeout replaces the suite's own time limits, in milliseconds */
export async function readSluiceFormat(file: YamlFile, timeout: number | undefined): Promise<SuiteContent> {
  const data = validatedSuite(file);
  refuseTextCutAtComma(file);
  const environment = data.environment ?? 'test';
  const project = typeof data.project === 'string' ? await folderFiles(file) : undefined;
  const fixtureReader = new FixtureReader(file, timeout ?? longestTimeout(file));
  const baseFixtures = await fixtureReader.read(['fixtures']);
  const base: Setup = {
    files: new Map([
      ...(project?.entries ?? nestedFiles(file, ['project'])),
      ...(await dataFiles(file, ['data_files'], [dirname(file.path)])),
      ...inlineFiles(file, ['files']),
    ]),
    fixtures: tablesOf(baseFixtures),
    variables: readVariables(file, ['variables']),
    now: readNow(file, ['now']),
  };

  let facts: Promise<ProjectDefaults> | undefined;
  const setups = new Map<EngineName, Setup>();
  const fixtures = new Map<EngineName, ReadFixtures>();
  const reading: SuiteContext = {
    file,
    setups,
    fixtureReader,
    fixtures,
    variants: new Map(),
    timeout: readTimeout(file, ['timeout']),
    allowedDifferences: readAllowedDifferences(file, [], data.allow_differences),
    onDifference: project ? 'fail' : 'warn',
    project: () => (facts ??= readProjectDefaults(base, environment)),
  };
  for (const engine of data.connectors ?? [(await reading.project()).engine]) {
    const own = { ...baseFixtures, ...(await fixtureReader.read(['overrides', engine, 'fixtures'])) };
    fixtures.set(engine, own);
    setups.set(engine, withOverrides(file, { ...base, fixtures: tablesOf(own) }, engine));
  }
  const cases = await readEach(file, file.keysAt(['tests']), (name) =>
    readTest(reading, name, data.tests[name] ?? {}),
  );
  const message = data.connectors ? undefined : (await reading.project()).swapWarning;
  const swaps =
    message === undefined ? [] : [{ message, place: file.placeOf([project ? 'project' : 'tests']) }];
  return {
    environment,
    live: data.live ?? [],
    projectFolder: project?.folder,
    cases: cases.flat(),
    warnings: [...swaps, ...findPitfalls(file, data, [...setups.keys()]), ...fixtureReader.warnings],
  };
}

function validatedSuite(file: YamlFile): SuiteData {
  const data = isRecord(file.data)
    ? Object.fromEntries(Object.entries(file.data).filter(([key]) => !key.startsWith('x-')))
    : file.data;
  const checked = validate(suiteSchema, { ...file, data });
  if (checked.ok) return checked.value;
  throw new InvalidSuite(file.path, checked.errors);
}

function longestTimeout(file: YamlFile): number {
  const own = file.keysAt(['tests']).map((name) => readTimeout(file, ['tests', name, 'timeout']) ?? 0);
  return own.reduce((most, each) => Math.max(most, each), readTimeout(file, ['timeout']) ?? defaultTimeout);
}

function withOverrides(file: YamlFile, base: Setup, engine: EngineName): Setup {
  const keys = ['overrides', engine];
  return {
    files: overlayFiles(base.files, inlineFiles(file, [...keys, 'files'])),
    fixtures: base.fixtures,
    variables: { ...base.variables, ...readVariables(file, [...keys, 'variables']) },
    now: base.now,
  };
}

async function readTest(reading: SuiteContext, name: string, test: TestData): Promise<TestCase[]> {
  const { file, setups } = reading;
  const keys = ['tests', name];
  const unlisted = test.connectors?.find((engine) => !setups.has(engine));
  if (unlisted) {
    const message = `${unlisted} is not among the suite's connectors (${[...setups.keys()].join(', ')})`;
    throw problemAt(file, [...keys, 'connectors'], message);
  }
  const chosen = [...setups].filter(([engine]) => test.connectors?.includes(engine) ?? true);
  const cases: TestCase[] = [];
  for (const [engine, setup] of chosen) {
    cases.push({
      name,
      title: caseTitle(name, engine),
      place: file.placeOf(keys),
      engine,
      engines: chosen.map(([each]) => each),
      skip: readSkip(test.skip, 'no reason given'),
      timeout: readTimeout(file, [...keys, 'timeout']) ?? reading.timeout,
      allowedDifferences: [
        ...reading.allowedDifferences,
        ...readAllowedDifferences(file, keys, test.allow_differences),
      ],
      onDifference: reading.onDifference,
      setup: test.variables || test.now !== undefined ? variantOf(reading, name, engine, setup) : setup,
      steps: await readSteps(
        { ...reading, engine, fixtures: reading.fixtures.get(engine) ?? {} },
        keys,
        test,
      ),
      stepped: test.steps !== undefined,
    });
  }
  return cases;
}

function readAllowedDifferences(file: YamlFile, keys: Keys, ids: readonly string[] = []): readonly string[] {
  for (const [index, id] of ids.entries()) {
    const problem = unknownDifference(id);
    if (problem) throw problemAt(file, [...keys, 'allow_differences', index], problem);
  }
  return ids;
}

/** Models may depend on variables and the clock, so only tests that agree on both can share an instance. */
function variantOf({ file, variants }: SuiteContext, name: string, engine: EngineName, setup: Setup): Setup {
  const own = readVariables(file, ['tests', name, 'variables']);
  const now = readNow(file, ['tests', name, 'now']) ?? setup.now;
  const sorted = Object.entries(own).sort(([a], [b]) => (a < b ? -1 : 1));
  const identity = JSON.stringify([engine, now, sorted]);
  const variant = variants.get(identity) ?? { ...setup, variables: { ...setup.variables, ...own }, now };
  variants.set(identity, variant);
  return variant;
}
