import { Readable } from 'node:stream';
import { expect, test, vi } from 'vitest';
import { integerType } from '../../base/values/result.ts';
import { poll } from './poll.ts';
import { pagesOf } from './vendor.ts';

test.each([
  [[], [[]]],
  [
    ['1', '2', '3'],
    [[1, 2], [3]],
  ],
])('the rows %j come in pages, of which there is always a first', async (cells, expected) => {
  const fields = () => [{ name: 'n', type: integerType, read: Number }];
  const pages = [];
  for await (const { rows } of pagesOf(fields, Readable.from(cells.map((cell) => [cell])), 2))
    pages.push(rows.flat());
  expect(pages).toEqual(expected);
});

test('polling stops a query only if it is given up, and keeps the reason if stopping fails', async () => {
  const stop = vi.fn(() => Promise.reject(new Error('cannot stop')));
  const answers = [undefined, 'done'];
  expect(await poll(async () => answers.shift(), new AbortController().signal, stop)).toBe('done');
  expect(stop).not.toHaveBeenCalled();
  await expect(poll(async () => undefined, AbortSignal.abort(new Error('given up')), stop)).rejects.toThrow(
    'given up',
  );
  expect(stop).toHaveBeenCalledOnce();
});
