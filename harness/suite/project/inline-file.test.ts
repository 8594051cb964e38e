import fc from 'fast-check';
import { expect, test } from 'vitest';
import { stringify } from 'yaml';
import { parseYamlFile, valueAt } from '../../../src/base/index.ts';
import { inlineFile } from './inline-file.ts';

const suite = `
x-shared:
  measure: &measure { name: total, expression: "sum(a)" }
  base: &base
    type: metrics_view
    description: |2
        indented
      text
files:
  plain.yaml:
    # kept
    code: 007
    version: 1.10
    dsn: {{ .env.dsn }}
    sql: |
      SELECT 1
        FROM t
  aliased.yaml:
    <<: *base
    "odd: key": 0x1F
    empty:
    sql: >-
          SELECT a
          FROM t
    measures: [*measure, { name: 1.50 }]
    dimensions:
      - column: a
        expression: upper(
          a)
  flow.yaml: { type: model,
    sql: SELECT 2 }
`;

function* paths(data, keys = []) {
  if (keys.length > 0) yield keys;
  if (data && typeof data === 'object')
    for (const key of Object.keys(data)) yield* paths(data[key], [...keys, key]);
}

test.each([
  ['plain.yaml', '\n'],
  ['aliased.yaml', '\n'],
  ['aliased.yaml', '\r\n'],
  ['flow.yaml', '\n'],
])('%s keeps every spelling and line (%j)', (name, lineEnd) => {
  const file = parseYamlFile(suite.replaceAll('\n', lineEnd), 'suite.yaml');
  const inline = inlineFile(file, ['files', name]);
  const written = parseYamlFile(inline.text, name);
  expect(written.data).toEqual(valueAt(file.data, ['files', name]));
  for (const keys of paths(written.data)) {
    const { line, column } = written.placeOf(keys);
    expect(written.textAt(keys).text).toBe(file.textAt(['files', name, ...keys]).text);
    // An item that is an alias stands where its text does, at the anchor.
    const origin = keys.join('.') === 'measures.0' ? ['x-shared', 'measure'] : ['files', name, ...keys];
    expect(inline.placeAt(line, column).line, keys.join('.')).toBe(file.placeOf(origin).line);
  }
});

test('a line of a text file is its line in the suite', () => {
  const file = parseYamlFile(
    'files:\n  a.sql: |\n    SELECT\n\n      1\n  b.sql: "SELECT\\n1"\n',
    'suite.yaml',
  );
  expect(inlineFile(file, ['files', 'a.sql']).placeAt(3, 3)).toEqual({
    path: 'suite.yaml',
    line: 5,
    column: 7,
  });
  expect(inlineFile(file, ['files', 'b.sql']).placeAt(2, 1).line).toBe(6);
});

test('any mapping is written out with its value, with or without aliases', () => {
  const text = fc
    .array(fc.constantFrom('a', ' ', '\n', '#', ': ', '"', "'", '- ', '007', 'é'))
    .map((parts) => parts.join(''));
  const value = fc.letrec((tie) => ({
    any: fc.oneof({ maxDepth: 3 }, text, fc.integer(), fc.constant(null), tie('list'), tie('map')),
    list: fc.array(tie('any'), { maxLength: 3 }),
    map: fc.dictionary(fc.constantFrom('a', 'b c', '1', 'x: y'), tie('any'), { noNullPrototype: true }),
  }));
  fc.assert(
    fc.property(value.map, value.map, fc.boolean(), (own, shared, aliased) => {
      const content = { ...own, nested: [aliased ? shared : 1, own.a ?? null], last: own.a ?? null };
      const file = parseYamlFile(stringify({ shared, files: { content }, after: 1 }), 'suite.yaml');
      const written = parseYamlFile(inlineFile(file, ['files', 'content']).text, 'a.yaml');
      expect(written.data).toEqual(valueAt(file.data, ['files', 'content']));
    }),
    { seed: 7, numRuns: 200 },
  );
});
