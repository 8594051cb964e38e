import { expect, test } from 'vitest';
import { z } from 'zod';
import { validate } from './validate.ts';
import { parseYamlFile } from './yaml-file.ts';

const field = z.strictObject({ name: z.string(), hidden: z.boolean().optional() });
const schema = z.strictObject({
  fields: z.array(z.union([z.string(), field])).optional(),
  labels: z.record(z.string(), z.string()).optional(),
  grain: z.enum(['day', 'month']).optional(),
  limit: z.int().min(1).optional(),
  free: z.unknown().optional(),
});

function check(text) {
  const result = validate(schema, parseYamlFile(text, 'a.yaml'));
  return result.ok ? result.value : result.errors.map((error) => `${error.place!.line}: ${error.message}`);
}

test('text keeps its spelling where the schema wants text', () => {
  expect(
    check('labels: {a: 007, b: 1.10, c: True, d: no, e: 1e3, f: 0}\nfields: [010, {name: 0x1F}]'),
  ).toEqual({
    labels: { a: '007', b: '1.10', c: 'True', d: 'no', e: '1e3', f: '0' },
    fields: ['010', { name: '0x1F' }],
  });
});

test('yes and no are booleans where the schema wants one', () => {
  expect(check('fields: [{name: no, hidden: no}, {name: b, hidden: On}]')).toEqual({
    fields: [
      { name: 'no', hidden: false },
      { name: 'b', hidden: true },
    ],
  });
});

test('rereading a value leaves its other aliases alone', () => {
  expect(check('free: &a {n: 007}\nlabels: *a')).toEqual({ free: { n: 7 }, labels: { n: '007' } });
});

test('gives every problem with its line', () => {
  expect(
    check('fields:\n  - name: a\n    hiden: true\n  - hidden: 3\n  - [a]\ngrain: dya\nlimit: 0\nlables: {}'),
  ).toEqual([
    '3: unknown key "hiden" in "fields[0]"; did you mean "hidden"?',
    '4: "fields[1].name" is required',
    '4: "fields[1].hidden" must be true or false, not 3',
    '5: "fields[2]" must be text or a mapping, not a list',
    '6: "grain" must be day or month, not "dya"; did you mean "day"?',
    '7: "limit" must be at least 1, not 0',
    '8: unknown key "lables"; did you mean "labels"?',
  ]);
});

test('explains text that a comma cut short', () => {
  expect(check('fields: [{name: round(x, 2)}]')).toEqual([
    '1: unknown key "2)" in "fields[0]"; inside { }, text with a comma needs quotes',
  ]);
});
