import fc from 'fast-check';
import { expect, test } from 'vitest';
import { integerValue } from '../../src/base/index.ts';
import {
  answer,
  bool,
  date,
  dec,
  decimal,
  float,
  int,
  json,
  list,
  sortedBy,
  struct,
  text,
  timestamp,
} from '../compare/testing/answers.ts';
import { run, update } from './testing/update.ts';

const awkward = [
  '',
  ' ',
  'null',
  'NULL',
  '~',
  'no',
  'true',
  '007',
  '1.10',
  '"',
  "'",
  ',',
  '\n',
  '\r\n',
  '\t',
  ' a',
  'a ',
  '#',
  ': ',
  '- ',
  '{{ x }}',
  '[1]',
  '\\',
  '😀',
  '\u0085',
  '\ufeff',
  '\0',
  '<<',
  '__proto__',
  '*a',
  '---',
];
const strings = fc.oneof(
  fc.constantFrom(...awkward),
  fc.array(fc.constantFrom(...awkward), { maxLength: 3 }).map((parts) => parts.join('')),
  fc.string({ unit: 'binary', maxLength: 3 }),
  fc.constantFrom('DK', 'US'),
);
const integers = fc.oneof(
  fc.integer({ min: -2, max: 2 }),
  fc.constantFrom(2n ** 63n, 2n ** 53n + 1n),
  fc.bigInt().map(integerValue),
);
const floats = fc.double({ noNaN: true, noDefaultInfinity: true });
const orNull = (values) => fc.option(values, { freq: 4 });
const few = (values) => fc.array(values, { maxLength: 3 });
const kinds = [
  [text, strings],
  [text, fc.constantFrom('DK', 'US', 'a b')],
  [int, integers],
  [int, fc.constant(null)],
  [float, floats],
  [decimal, fc.tuple(fc.bigInt(), fc.nat()).map(([whole, fraction]) => dec(`${whole}.${fraction}`))],
  [bool, fc.boolean()],
  [date, fc.constantFrom('2024-02-29', '1969-12-31')],
  [timestamp, fc.constantFrom('2024-02-29T00:00:00Z', '2024-02-29T01:02:03.000004Z')],
  [list(list(text)), few(few(orNull(strings)))],
  [struct({ a: int, 'b c': text }), fc.record({ a: orNull(integers), 'b c': orNull(strings) })],
  [
    json,
    fc.oneof(
      strings,
      integers,
      floats,
      few(strings),
      fc.dictionary(strings, orNull(integers), { maxKeys: 2 }),
    ),
  ],
];

/** An answer, and a later one that may share its rows and its columns. */
const answerPairs = fc
  .uniqueArray(fc.tuple(strings, fc.constantFrom(...kinds)), {
    minLength: 1,
    maxLength: 3,
    selector: ([name]) => name,
  })
  .chain((columns) => {
    const rows = few(fc.tuple(...columns.map(([, [, values]]) => orNull(values))));
    const order = fc.constantFrom({ kind: 'none' }, { kind: 'total' }, sortedBy(columns[0][0]));
    const types = Object.fromEntries(columns.map(([name, [type]]) => [name, type]));
    const make = (all, by) => ({
      ...answer(types, all, by),
      columns: columns.map(([name, [type]]) => ({ name, type })),
    });
    return fc
      .tuple(rows, rows, rows, order)
      .map(([a, b, c, by]) => [make([...a, ...b], by), make([...c, ...a], by)]);
  });

/** A format, and a suite cut into what stands before the result, the result, and what stands after it. */
const layouts = [
  ['sluice', '# é\ntests:\n  a:\n    x: "q"  # c', '', '\n\n  b: {y: 1}'],
  ['sluice', 'tests:\n  a:\n    result:', '', '\n    x:   1'],
  [
    'sluice',
    'tests:\n    a:\n        result:\n            csv: ',
    '>\n                old',
    '\n            table: t',
  ],
  [
    'sluice',
    'tests:\n  a:\n    result:\n      ordered: true\n      rows:',
    '\n      - old: 1',
    '\n      # end',
  ],
  ['sluice', 'tests:\n  a:\n    result:\n      tolerance: 0.1\n      rows:', '\n        - {old: 1}', ''],
  ['sluice', 'tests:\n  a:\n    result:\n      csv:', '', ''],
  ['sluice', 'tests: {a: {result: {rows: ', '[]', ', table: t}}}'],
  ['sluice', 'tests: {a: {x: 1', '', '}, b: 2}'],
  ['rill', 'tests:\n  - name: a', '', '\n  - name: b'],
  ['rill', 'tests:\n  - result_csv: ', '|\n      old', '\n    name: a'],
];

test('an update passes, is final, and leaves every other byte alone', () => {
  const property = fc.property(
    fc.constantFrom(...layouts),
    fc.constantFrom('\n', '\r\n'),
    fc.boolean(),
    answerPairs,
    answerPairs,
    ([format, ...parts], newline, endsLine, pair, [unrelated]) => {
      const [head, old, tail] = [parts[0], parts[1], parts[2] + (endsLine ? '\n' : '')].map((part) =>
        part.replaceAll('\n', newline),
      );
      let text = head + old + tail;
      for (const actual of [...pair, unrelated]) {
        const result = update(text, [run(format === 'rill' ? 0 : 'a', actual)], { format });
        text = result.text;
        expect(result.refused).toEqual([]);
        expect([text.slice(0, head.length), text.slice(text.length - tail.length)]).toEqual([head, tail]);
        expect(text.replaceAll(newline, '')).not.toMatch(/[\r\n]/);
      }
    },
  );
  fc.assert(property, { seed: 7, numRuns: 200 });
});

test('the order in which an engine gives unordered rows does not show', () => {
  const property = fc.property(answerPairs, ([actual]) => {
    const written = (rows) =>
      update('tests:\n  a:\n    x: 1\n', [run('a', { ...actual, rows, order: { kind: 'none' } })]).text;
    expect(written(actual.rows.toReversed())).toBe(written(actual.rows));
  });
  fc.assert(property, { seed: 7 });
});
