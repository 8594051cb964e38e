import { expect, test } from 'vitest';
import {
  bracketGroups,
  closingBracket,
  isOutsideBrackets,
  itemsInBrackets,
  siblingIndexes,
  skipBrackets,
  splitAtCommas,
} from './brackets.ts';
import { duckdbSyntax } from './syntax.ts';
import { significantTokens } from './tokens.ts';

const read = (sql) => significantTokens(sql, duckdbSyntax);
const write = (tokens) => tokens.map(({ text }) => text).join('');

test('all three kinds of bracket nest, and one inside quotes does not', () => {
  const tokens = read(`f(a, b), [1, 2], {k: ')', j: 2}, "("`);
  expect(splitAtCommas(tokens).map(write)).toEqual(['f(a,b)', '[1,2]', `{k:')',j:2}`, '"("']);
  expect(bracketGroups(read('a[1] + (b, (c))')).map(write)).toEqual(['a', '[1]', '+', '(b,(c))']);
});

test('a walk stays inside the brackets around its start', () => {
  const tokens = read('f(a, [b, c], d) e');
  expect(closingBracket(tokens, 1)).toBe(11);
  expect([...siblingIndexes(tokens, 10, -1)]).toEqual([9, 3, 2, 1]);
  const items = itemsInBrackets(tokens, 1).map(({ start, end }) => write(tokens.slice(start, end)));
  expect(items).toEqual(['a', '[b,c]', 'd']);
  expect([0, 2, 5, 12].map((at) => isOutsideBrackets(tokens, at))).toEqual([true, false, false, true]);
});

test('an unclosed bracket runs to the end, and a stray closing one is an ordinary token', () => {
  expect(closingBracket(read('(a, (b)'), 0)).toBe(6);
  expect(skipBrackets(read(') a'), 0)).toBe(1);
  expect(splitAtCommas(read('a), b')).map(write)).toEqual(['a)', 'b']);
});
