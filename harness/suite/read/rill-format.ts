import { dirname } from 'node:path';
import { z } from 'zod';
import { nearest, unknownKey, validate, type YamlFile } from '../../../src/base/index.ts';
import { readExpectation, type Keys } from '../../compare/index.ts';
import { readRules } from '../claims.ts';
import { InvalidSuite, readEach } from '../problems.ts';
import { dataFiles, inlineFiles } from '../project-files.ts';
import { readRequest } from './request.ts';
import type { Setup, SuiteContent, TestCase, Warning } from '../suite.ts';
import { readCallerData, readSkip, readVariables, withFullTimes } from '../values.ts';

const mapping = z.record(z.string(), z.unknown());

const testSchema = z.object({
  name: z.string().min(1),
  resolver: z.string(),
  properties: mapping.nullish(),
  args: mapping.nullish(),
  user_attributes: mapping.nullish(),
  additional_rules: z.array(mapping).nullish(),
  skip_security_checks: z.boolean().nullish(),
  result: z.array(mapping).nullish(),
  result_csv: z.string().nullish(),
  error_contains: z.string().nullish(),
});

const suiteSchema = z.object({
  skip: z.union([z.boolean(), z.string()]).nullish(),
  expensive: z.boolean().nullish(),
  connectors: z.array(z.string()).nullish(),
  variables: z.record(z.string(), z.string().nullable()).nullish(),
  data_files: z.record(z.string(), z.string()).nullish(),
  project_files: mapping.nullable(),
  tests: z.array(testSchema),
});

/** A suite as Rill's own resolver tests write it. Each test runs once, on whatever engines its project names. */
export async function readRillFormat(file: YamlFile): Promise<SuiteContent> {
  const checked = validate(suiteSchema, file);
  if (!checked.ok) throw new InvalidSuite(file.path, checked.errors);
  const { skip, tests } = checked.value;
  const folder = dirname(file.path);
  const setup: Setup = {
    files: new Map([
      ...(await dataFiles(file, ['data_files'], [folder, dirname(folder)])),
      ...inlineFiles(file, ['project_files']),
    ]),
    fixtures: {},
    variables: readVariables(file, ['variables']),
    now: undefined,
  };

  const warnings = strayKeys(file, [], Object.keys(suiteSchema.shape));
  const names = new Set<string>();
  const cases = await readEach(file, tests.entries(), ([index, test]): TestCase => {
    const keys = ['tests', index];
    const place = file.placeOf(keys);
    warnings.push(...strayKeys(file, keys, Object.keys(testSchema.shape)));
    if (names.has(test.name)) warnings.push({ message: `duplicate test name "${test.name}"`, place });
    names.add(test.name);
    const argsKeys = [...keys, 'args'];
    const request = {
      ...readRequest(file, keys, 'rill'),
      args: withFullTimes(file, argsKeys, readCallerData(file, argsKeys, 'rill'), ['execution_time']),
      isInRillFormat: true,
      claims: {
        attributes: readCallerData(file, [...keys, 'user_attributes'], 'rill'),
        rules: readRules(file, [...keys, 'additional_rules']),
        skipChecks: test.skip_security_checks ?? false,
      },
    };
    return {
      name: test.name,
      title: test.name,
      place,
      engine: undefined,
      engines: [],
      skip: readSkip(skip, 'the suite has "skip: true"'),
      timeout: undefined,
      allowedDifferences: [],
      onDifference: 'refuse',
      setup,
      steps: [{ keys, place, request, expectation: readExpectation(file, keys, 'rill') }],
      stepped: false,
    };
  });
  return { environment: 'test', live: [], projectFolder: undefined, cases, warnings };
}

/** Rill's files must run unchanged, so an unknown key stops the suite only when it looks like a slip. */
function strayKeys(file: YamlFile, keys: Keys, known: readonly string[]): Warning[] {
  return file
    .keysAt(keys)
    .filter((key) => !known.includes(key) && !key.startsWith('x-'))
    .map((key) => {
      const error = unknownKey(file, [...keys, key], known);
      if (nearest(key, known) !== undefined) throw error;
      return { message: `${error.message} is ignored`, place: file.placeOf([...keys, key]) };
    });
}
