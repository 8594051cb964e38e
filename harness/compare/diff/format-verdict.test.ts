import { stripVTControlCharacters } from 'node:util';
import { expect, test } from 'vitest';
import { formatVerdict } from '../index.ts';
import { answer, csv, int, json, judge, sortedBy, text } from '../testing/answers.ts';

const draw = (written, actual, width) =>
  `\n${formatVerdict(judge(written, actual), { color: false, width })}\n`;
const sales = (rows, order) => answer({ country: text, revenue: int }, rows, order);

test('cells that look alike are told apart, and nothing in the data reaches the terminal raw', () => {
  const written = csv('country,revenue', '日本,15', 'US,7', ',1', 'SE,3', 'NULL,4', 'é,5', 'FI,9');
  const actual = sales([
    ['日本', 15],
    ['US', 70],
    ['', 1],
    ['SE ', 3],
    [null, 4],
    ['e\u0301', 5],
    ['\u001b[2J\u00a0', 100],
  ]);
  expect(draw(written, actual)).toMatchInlineSnapshot(`
    "
    4 rows changed, 2 rows missing, 2 rows unexpected

    - expected  + actual

      country            revenue
      日本                    15
    - US                       7
    + US                      70
                              ^^
    - NULL                     1
    + NULL                     4
                               ^
    - SE                       3
    + "SE "                    3
      ^^^^^
    - "NULL"                   4
    - \\u{e9}                   5
    + e\\u{301}                 5
      ^^^^^^^^
    - FI                       9
    + ""                       1
    + "\\u001b[2J\\u00a0"      100
    "
  `);
  const colored = formatVerdict(judge(written, actual), { color: true });
  expect(colored).toContain('\u001b[31m');
  expect(`\n${stripVTControlCharacters(colored)}\n`).toBe(draw(written, actual));
});

test('a row out of order is named', () => {
  const actual = sales(
    [
      ['DK', 15],
      ['NO', 9],
      ['SE', 9],
      ['US', 7],
    ],
    sortedBy('revenue', true),
  );
  expect(draw(csv('country,revenue', 'US,7', 'DK,15', 'SE,9', 'NO,9'), actual)).toMatchInlineSnapshot(`
    "
    the rows are the same, but in another order

    The query sorts by revenue desc. To accept any order, add \`ordered: false\` to the result.

      country  revenue
      … 1 equal row
      NO             9
      SE             9
    > US             7  is row 4, expected as row 1
    "
  `);
});

test('a column on one side only', () => {
  expect(draw(csv('country,revenu', 'DK,15'), sales([['DK', 15]]))).toMatchInlineSnapshot(`
    "
    the columns differ: only expected has "revenu"; only actual has "revenue"

    Is "revenu" meant to be "revenue"?

    - expected  + actual

      country  +revenue  -revenu
    - DK                 15
    + DK             15
    "
  `);
});

test('a long cell shows its difference, and a wide table its differing columns', () => {
  const long = 'x'.repeat(100);
  const actual = answer({ id: int, pad: text, v: json }, [[1, long, { a: long, b: [1, 3] }]]);
  expect(draw(`rows: [{ id: 1, pad: ${long}, v: { b: [1, 2], a: ${long} } }]`, actual, 60))
    .toMatchInlineSnapshot(`
    "
    1 row changed

    - expected  + actual

      id  v
    -  1  …xxx","b":[1,2]}
    +  1  …xxx","b":[1,3]}
          ^^^^^^^^^^^^^^^^
      v.b[1]: expected 2, actual 3
      … 1 column not shown: pad
    "
  `);
});

test('a long diff is cut, and says what it left out', () => {
  const rows = Array.from({ length: 3000 }, (_, index) => [`c${index}`, index]);
  const lines = draw(
    csv('country,revenue', ...rows),
    sales(rows.map(([country], index) => [country, index < 1000 ? index : 0])),
  ).split('\n');
  expect(lines.length).toBeLessThan(80);
  expect(lines).toEqual(
    expect.arrayContaining(['2,000 rows changed', '  … 998 equal rows', '  … 1,980 more differing rows']),
  );
});

test('a long cell of a row that has no counterpart is shown whole', () => {
  const error = 'Binder Error: the column "amount" is not in the table "orders"';
  expect(draw(csv('country,revenue'), sales([[error, 1]]))).toContain(`…        1\n  country: ${error}\n`);
});
