import stringWidth from 'string-width';
import { expect, test } from 'vitest';
import { displayWidth, padColumns } from './columns.ts';

test('columns line up by display width, whatever the script or colour', () => {
  const rows = [
    ['東京', '1', 'a'],
    ['\u001b[32mRio\u001b[39m', '200', ''],
    ['e\u0301', '30', 'b'],
  ];
  expect(padColumns(rows, [1])).toEqual([
    '東京    1  a',
    '\u001b[32mRio\u001b[39m   200',
    'e\u0301      30  b',
  ]);
});

test('the symbols that are measured without the library are as wide as it says', () => {
  expect(displayWidth('a█░✓✗…─')).toBe(stringWidth('a█░✓✗…─'));
});
