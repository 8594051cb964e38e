import { posix, win32 } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { longestPrefixLength } from './choice.ts';
import { keyPattern } from './pattern.ts';
import { localSegments } from './download-folder.ts';

const piece = fc.constantFrom(...'/ .. . \\ = a ø 😀 * ? [ ] { } , - ! ^ ( C: % \0 \n'.split(' '), ' ');
const anyKey = fc.array(piece, { maxLength: 12 }).map((pieces) => pieces.join(''));
const seeded = { seed: 7, numRuns: 2000 };

test.each([
  ['a/*.csv', ['a/.csv', 'a/.x.csv', 'a/ø\n.csv'], ['a/b/c.csv', 'a/bxcsv', 'xa/b.csv']],
  ['a/**/*.csv', ['a/b.csv', 'a/b/c/d.csv', 'a/../b.csv'], ['ab.csv']],
  ['a/**', ['a/b', 'a/b/c'], ['ab']],
  ['?[0-9][!a]', ['😀1b'], ['/1b', 'x1a', 'x1/', 'xab']],
  ['{a,b*}/(c|d)+', ['a/(c|d)+', 'bx/(c|d)+'], ['a/c', 'c/(c|d)+']],
  ['x[9-0]/*', ['x[9-0]/a'], ['x9/a']],
])('the glob %s', (glob, matching, others) => {
  expect([...matching, ...others].filter((key) => keyPattern(glob)!.matches(key))).toEqual(matching);
});

test('any key, read as a glob, matches itself within what is listed for it', () => {
  fc.assert(
    fc.property(anyKey, (key) => {
      const pattern = keyPattern(key);
      fc.pre(pattern !== undefined);
      expect(pattern!.matches(key) && key.startsWith(pattern!.prefix)).toBe(true);
    }),
    seeded,
  );
});

test('no key leaves its folder, on any system', () => {
  fc.assert(
    fc.property(anyKey, (key) => {
      const segments = localSegments(key);
      for (const path of [posix, win32])
        expect(path.resolve('/scratch', ...segments)).toBe(
          [path.resolve('/scratch'), ...segments].join(path.sep),
        );
    }),
    seeded,
  );
});

test.each([
  ['s3://sales', 's3://sales/a.csv', true],
  ['s3://sales', 's3://sales-archive/a.csv', false],
  ['gcs://sales/eu', 'gs://sales/eu/a.csv', true],
  ['https://api.example', 'HTTPS://API.example:443/a.csv', true],
  ['https://api.example', 'https://api.example.org/a.csv', false],
  ['https://api.example', 'https://api.example@other.example/a.csv', false],
  ['https://api.example', 'http://api.example/a.csv', false],
])('the prefix %s fits %s: %s', (prefix, uri, fits) => {
  expect(longestPrefixLength([prefix], uri) > 0).toBe(fits);
});
