import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseYamlFile } from '../../../src/base/index.ts';
import { yamlEntry } from './yaml-text.ts';

const awkward = [
  '',
  'No',
  'null',
  '007',
  '1e3',
  '2025-03-01',
  'a: b',
  'a #b',
  'a [b',
  "it's",
  '{{ x }}',
  ' ',
  '\n',
  '\t',
  '\u0085',
  'é😀',
  'SELECT 1',
];
const text = fc.oneof(
  fc.string({ unit: 'binary' }),
  fc.array(fc.constantFrom(...awkward), { maxLength: 4 }).map((parts) => parts.join('')),
);
const { value } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    text,
    fc.integer(),
    fc.boolean(),
    fc.constant(null),
    fc.array(tie('value'), { maxLength: 4 }),
    fc.dictionary(text, tie('value'), { maxKeys: 4, noNullPrototype: true }),
  ),
}));

test('what is printed reads back as itself', () => {
  fc.assert(
    fc.property(text, value, (key, data) => {
      expect(parseYamlFile(`${yamlEntry(key, data)}\n`, 'a.yaml').data).toEqual({ [key]: data });
    }),
    { numRuns: 2000, seed: 8 },
  );
});
