import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { parseYamlFile, valueAt } from '../../../src/base/index.ts';
import { maskUnwantedTests } from './mask-tests.ts';

const awkward = `
tests: # all of them
  first: { a: 1 }
  anchored: { a: &shared 2 }
  kept:
    sql: |+
      SELECT 1

  gone:
    sql: |
      kept:
      # no comment
# a comment at the margin
    more: 1
  "quoted": { a: *shared }
  flow: {
    a: 1
  }
  also gone: { a: 1 }
users:
  gone: { a: 1 }
`;

test.each(['\n', '\r\n'])('only plain, unwanted tests go (%j)', (lineEnd) => {
  const file = parseYamlFile(maskUnwantedTests(awkward.replaceAll('\n', lineEnd), /^nothing/), 'a.yaml');
  expect([file.keysAt(['tests']), file.keysAt(['users'])]).toEqual([
    ['first', 'anchored', 'quoted', 'flow'],
    ['gone'],
  ]);
});

const testdata = new URL('../../../testdata/', import.meta.url);
const suites = readdirSync(testdata).filter((name) => name.startsWith('suite-'));

test.each([
  ['awkward', awkward],
  ...suites.map((name) => [name, readFileSync(new URL(name, testdata), 'utf8')]),
])('each test of %s reads the same, on the same line, when it alone is wanted', (_, text) => {
  const whole = parseYamlFile(text, 'a.yaml');
  for (const name of whole.keysAt(['tests'])) {
    const keys = ['tests', name];
    const alone = parseYamlFile(text, 'a.yaml', {
      masked: maskUnwantedTests(text, new RegExp(`^${name} \\[clickhouse]`)),
    });
    expect([valueAt(alone.data, keys), alone.placeOf(keys)]).toEqual([
      valueAt(whole.data, keys),
      whole.placeOf(keys),
    ]);
  }
});
