import { getEventListeners } from 'node:events';
import { expect, onTestFinished, test, vi } from 'vitest';
import { untilAborted } from './abort.ts';

test('many may wait on one signal, with no warning and no listener left', async () => {
  const warn = vi.spyOn(process, 'emitWarning');
  onTestFinished(() => warn.mockRestore());
  const { signal } = new AbortController();
  await Promise.all(Array.from({ length: 50 }, () => untilAborted(Promise.resolve(), signal)));
  await vi.waitFor(() => expect(getEventListeners(signal, 'abort')).toEqual([]));
  expect(warn).not.toHaveBeenCalled();
});
