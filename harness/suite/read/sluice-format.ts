import { dirname } from 'node:path';
import { isRecord, validate, type YamlFile } from '../../../src/index.ts';
import type { EngineName } from '../engine-names.ts';
import { titleOf } from './blank-tests.ts';
import { InvalidSuite, problemAt, readEach } from '../problems.ts';
import { readProjectFacts, type ProjectFacts } from '../project/project-facts.ts';
import { dataFiles, folderFiles, inlineFiles, layOver, nestedFiles } from '../project-files.ts';
import { suiteSchema, type SuiteData, type TestData } from '../schema.ts';
import { readSteps } from './steps.ts';
import type { Setup, SuiteContent, TestCase } from '../suite.ts';
import { doubtsAbout, misspeltColumns, refuseCutText } from './pitfalls.ts';
import { readFixtures, readNow, readSkip, readTimeout, readVariables } from '../values.ts';

interface Reading {
  readonly file: YamlFile;
  readonly setups: ReadonlyMap<EngineName, Setup>;
  /** The setups of tests with their own `variables` or `now`, by those. */
  readonly variants: Map<string, Setup>;
  readonly timeout: number | undefined;
  readonly project: () => Promise<ProjectFacts>;
}

export async function readSluiceFormat(file: YamlFile): Promise<SuiteContent> {
  const data = validatedSuite(file);
  refuseCutText(file);
  const environment = data.environment ?? 'test';
  const project = typeof data.project === 'string' ? await folderFiles(file) : undefined;
  const base: Setup = {
    files: new Map([
      ...(project?.entries ?? nestedFiles(file, ['project'])),
      ...(await dataFiles(file, ['data_files'], [dirname(file.path)])),
      ...inlineFiles(file, ['files']),
    ]),
    fixtures: await readFixtures(file, ['fixtures']),
    variables: readVariables(file, ['variables']),
    now: readNow(file, ['now']),
  };

  let facts: Promise<ProjectFacts> | undefined;
  const setups = new Map<EngineName, Setup>();
  const reading: Reading = {
    file,
    setups,
    variants: new Map(),
    timeout: readTimeout(file, ['timeout']),
    project: () => (facts ??= readProjectFacts(base, environment)),
  };
  for (const engine of data.connectors ?? [(await reading.project()).engine]) {
    setups.set(engine, await withOverrides(file, base, engine));
  }
  const cases = await readEach(file, file.keysAt(['tests']), (name) =>
    readTest(reading, name, data.tests[name] ?? {}),
  );
  return {
    environment,
    live: data.live ?? [],
    projectFolder: project?.folder,
    cases: cases.flat(),
    warnings: [...doubtsAbout(file, data, [...setups.keys()]), ...misspeltColumns(file, base.fixtures)],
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

async function withOverrides(file: YamlFile, base: Setup, engine: EngineName): Promise<Setup> {
  const keys = ['overrides', engine];
  return {
    files: layOver(base.files, inlineFiles(file, [...keys, 'files'])),
    fixtures: { ...base.fixtures, ...(await readFixtures(file, [...keys, 'fixtures'])) },
    variables: { ...base.variables, ...readVariables(file, [...keys, 'variables']) },
    now: base.now,
  };
}

async function readTest(reading: Reading, name: string, test: TestData): Promise<TestCase[]> {
  const { file, setups } = reading;
  const keys = ['tests', name];
  const stranger = test.connectors?.find((engine) => !setups.has(engine));
  if (stranger) {
    throw problemAt(
      file,
      [...keys, 'connectors'],
      `${stranger} is not among the suite's connectors (${[...setups.keys()].join(', ')})`,
    );
  }
  const chosen = [...setups].filter(([engine]) => test.connectors?.includes(engine) ?? true);
  const cases: TestCase[] = [];
  for (const [engine, setup] of chosen) {
    cases.push({
      name,
      title: titleOf(name, engine),
      place: file.placeOf(keys),
      engine,
      engines: chosen.map(([each]) => each),
      skip: readSkip(test.skip, 'no reason given'),
      timeout: readTimeout(file, [...keys, 'timeout']) ?? reading.timeout,
      setup: test.variables || test.now !== undefined ? variantOf(reading, name, engine, setup) : setup,
      steps: await readSteps({ file, engine, project: reading.project }, keys, test),
      stepped: test.steps !== undefined,
    });
  }
  return cases;
}

/** Models may depend on variables and the clock, so only tests that agree on both can share an instance. */
function variantOf({ file, variants }: Reading, name: string, engine: EngineName, setup: Setup): Setup {
  const own = readVariables(file, ['tests', name, 'variables']);
  const now = readNow(file, ['tests', name, 'now']) ?? setup.now;
  const identity = JSON.stringify([
    engine,
    now,
    Object.keys(own)
      .sort()
      .map((key) => [key, own[key]]),
  ]);
  const variant = variants.get(identity) ?? { ...setup, variables: { ...setup.variables, ...own }, now };
  variants.set(identity, variant);
  return variant;
}
