import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { parse, stringify } from 'yaml';
import { SluiceError } from '../errors.ts';
import { parseYamlFile } from './yaml-file.ts';

const read = (text) => parseYamlFile(text, 'a.yaml');

function failure(text) {
  try {
    read(text);
  } catch (error) {
    return `${error.place.line}: ${error.message}`;
  }
  return 'no failure';
}

test('keeps integers exact and keys as written', () => {
  const file = read('big: 9223372036854775807\nsmall: 7\n007: no\n2: a\n__proto__: {x: 1}\n');
  expect(Object.entries(file.data)).toEqual([
    ['2', 'a'],
    ['big', 9223372036854775807n],
    ['small', 7],
    ['007', 'no'],
    ['__proto__', { x: 1 }],
  ]);
  expect(file.keysAt([])).toEqual(['big', 'small', '007', '2', '__proto__']);
});

test('finds values through aliases and merges', () => {
  const file = read('a: &a\n  x: 1\n  y: [p, q]\nb: &b {x: 2, z: 3}\nc:\n  z: 4\n  <<: [*a, *b]\nd: *a\n');
  expect(file.data.c).toEqual({ x: 1, y: ['p', 'q'], z: 4 });
  expect(file.placeOf(['c', 'y', 1])).toEqual({ path: 'a.yaml', line: 3, column: 10 });
  expect(file.placeOf(['c', 'z']).line).toBe(6);
  expect(file.placeOf(['d', 'absent']).line).toBe(8);
  expect(file.nodeAt(['d'])).toBe(file.nodeAt(['a']));
  expect(file.nodeAt(['d', 'absent'])).toBeUndefined();
});

test('reads an unquoted template as text, with a warning', () => {
  const file = read(
    'a: {{ .env.a }}/{{ .env.b }} # note\nb:\n  - {{ env "b" }}\nc: {d: {{ .x }}}\ne: |\n  f: {{ .y }}\n',
  );
  expect(file.data).toEqual({
    a: '{{ .env.a }}/{{ .env.b }}',
    b: ['{{ env "b" }}'],
    c: { d: '{{ .x }}' },
    e: 'f: {{ .y }}\n',
  });
  expect(file.warnings.map(({ place }) => place.line)).toEqual([1, 3, 4]);
});

test('reads any number of unquoted templates that break the syntax', () => {
  const keys = Array.from({ length: 50 }, (_, index) => `k${index}`);
  const file = read(keys.map((key) => `${key}: {{ .env.${key} }}:{{ .env.port }}/db\n`).join(''));
  expect(file.data).toEqual(
    Object.fromEntries(keys.map((key) => [key, `{{ .env.${key} }}:{{ .env.port }}/db`])),
  );
});

test('traces each character of a scalar to the file, in every style', () => {
  const value = fc.string({ unit: fc.constantFrom(...`ab  \n\t'"\\#:é\u0001`.split('')), maxLength: 60 });
  const style = fc.constantFrom('PLAIN', 'QUOTE_SINGLE', 'QUOTE_DOUBLE', 'BLOCK_LITERAL', 'BLOCK_FOLDED');
  fc.assert(
    fc.property(
      value,
      value,
      style,
      fc.constantFrom('\n', '\r\n'),
      (before, after, defaultStringType, end) => {
        const options = {
          defaultStringType,
          defaultKeyType: 'PLAIN',
          lineWidth: 20,
          minContentWidth: 5,
        } as const;
        const text = stringify({ k: { l: `${before}Z${after}` } }, options).replaceAll('\n', end);
        const source = read(text).textAt(['k', 'l']);
        const { line, column } = source.placeAt(source.text.indexOf('Z'));
        expect(text.split('\n')[line - 1][column! - 1]).toBe('Z');
      },
    ),
    { seed: 1, numRuns: 250 },
  );
});

test('gives the data that the yaml library gives', () => {
  fc.assert(
    fc.property(fc.jsonValue(), (value) => {
      const text = stringify({ value });
      fc.pre(!/\d{16}|<<|-0\b/.test(text));
      expect(read(text).data).toEqual(parse(text));
    }),
    { seed: 1, numRuns: 100 },
  );
});

test('any text gives a value or a located error', () => {
  const piece = fc.constantFrom(
    ...'a|: |- |\n|  |[|]|{|}|{{|}}|&x |*x|<<|? |,|"|>|#|---|!!set |!!omap '.split('|'),
  );
  fc.assert(
    fc.property(fc.array(piece, { maxLength: 14 }), (pieces) => {
      try {
        return read(pieces.join('')).textAt(['a']).placeAt(0).line >= 1;
      } catch (error) {
        if (!(error instanceof SluiceError)) throw error;
        return error.place!.line >= 1;
      }
    }),
    { seed: 1, numRuns: 1000 },
  );
});

test.each([
  ['a: 1\nb: 2\na: 3', '3: duplicate key "a"; it is first on line 1'],
  ['a: &base 1\nb: *bse', '2: the alias *bse has no anchor above it; did you mean "base"?'],
  ['a: &a [*a]', '1: the alias *a stands inside its own anchor'],
  ['a:\n  <<: 1', '2: << merges a mapping'],
  ['a: 1\n---\nb: 2', '2: a second YAML document'],
  ['a:\n\tb: 1', 'indent with spaces'],
  ['a:\r  b: 1\rc: [2]\rd: 3\r', 'the lines end with a lone CR'],
  ['# a comment\ra: 1\r', 'the lines end with a lone CR'],
  [
    'a: 1\nb:\u00a02\nc: 3',
    '2: invalid YAML: implicit keys need to be on a single line; this line has a no-break space',
  ],
  ['a: x: y', 'put a value that holds ": " in quotes'],
  [`if: '{{ .user.domain }}' = 'a.com'`, 'needs quotes around the whole of it'],
  ['names: *', "write a lone * in quotes: '*'"],
  ['a: 1\n{{ if dev }}\nb: 2\n{{ end }}', '2: invalid YAML'],
])('explains %j', (text, message) => {
  expect(failure(text)).toContain(message);
});

describe('limits', () => {
  const doubling = (first, levels) =>
    [
      `a0: &a0 ${first}`,
      ...Array.from({ length: levels }, (_, n) => `a${n + 1}: &a${n + 1} [*a${n}, *a${n}]`),
    ].join('\n');

  test('allows one anchor to be used thousands of times', () => {
    const uses = Array.from({ length: 3000 }, (_, n) => `t${n}: {<<: *base, n: ${n}}\n`).join('');
    const file = read(`base: &base {resolver: sql, rows: [1, 2, 3]}\n${uses}`);
    expect(file.data.t2999).toEqual({ resolver: 'sql', rows: [1, 2, 3], n: 2999 });
  });

  test('refuses aliases that multiply', () => {
    expect(failure(doubling('1', 60))).toContain('limit of 5,000,000 values');
    expect(failure(doubling('x'.repeat(10_000), 16))).toContain('limit of 268,435,456 characters');
  });

  test('refuses deep nesting, also through aliases', () => {
    expect(failure('['.repeat(200) + ']'.repeat(200))).toBe('no failure');
    expect(failure('['.repeat(1_000_000))).toContain('limit of 200 levels');
    expect(failure('- '.repeat(100_000))).toContain('limit of 200 levels');
    const chain = Array.from({ length: 300 }, (_, n) => `a${n + 1}: &a${n + 1} [*a${n}]`).join('\n');
    expect(failure(`a0: &a0 1\n${chain}`)).toContain('limit of 200 levels');
  });

  test('refuses a huge file', () => {
    expect(failure('#'.repeat(17 * 1024 * 1024))).toContain('limit of 16 MiB');
  });
});
