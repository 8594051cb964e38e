import { expect, test } from 'vitest';
import { integerType, stringType } from '../../src/base/index.ts';
import { RefreshDisplay } from './refresh/progress.ts';
import { formatResultTable } from './query/run.ts';

const columns = [
  { name: 'title', type: stringType },
  { name: 'n', type: integerType },
];

test('a table lines up wide characters, and shows what would be invisible', () => {
  const rows = [
    ['日本', 1],
    ['\u001b[2J', null],
    ['', 100],
    ['NULL', 2],
  ];
  expect(formatResultTable({ columns, rows }).split('\n')).toEqual([
    'title         n',
    '─────────  ────',
    '日本          1',
    '\\u001b[2J  NULL',
    '""          100',
    '"NULL"        2',
    '(4 rows)',
    '',
  ]);
});

test("a table's text is cut to the terminal, and its numbers never", () => {
  const rows = [['x'.repeat(90), 12345678901234567890n]];
  expect(formatResultTable({ columns, rows }, 40).split('\n')[2]).toBe(
    `${'x'.repeat(17)}…  12345678901234567890`,
  );
});

test('on a terminal, the last line follows what is running', () => {
  let written = '';
  const display = new RefreshDisplay({ isTTY: true, columns: 80, write: (text) => (written += text) });
  const screen = () => written.split('\n').map((line) => line.split('\r\u001b[2K').at(-1));
  display.show({ type: 'started', model: 'days', mode: 'incremental' });
  display.show({ type: 'started', model: 'shops', mode: 'full' });
  display.show({
    type: 'partition',
    model: 'days',
    key: 'k',
    label: 'mon',
    done: 1,
    total: 9,
    error: 'no file',
  });
  expect(screen()).toEqual(['! days: partition mon failed', '  no file', '… days 1/9, shops']);
  display.show({ type: 'finished', model: 'shops', milliseconds: 1250, error: undefined });
  expect(screen().slice(2)).toEqual(['✓ shops (full, 1.3s)', '… days 1/9']);
  display.end(true);
  expect(screen().slice(3)).toEqual(['1 model refreshed', '']);
});
