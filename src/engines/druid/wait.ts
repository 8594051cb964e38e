import { setTimeout as sleep } from 'node:timers/promises';
import { SluiceError } from '../../base/errors.ts';

/** A server with Druid's own settings takes a minute or two to notice a new table or lookup. */
const longestWait = 300_000;

/** Polls until `isDone`. `what` ends the sentence "Druid did not …". */
export async function waitFor(what: string, isDone: () => Promise<boolean>): Promise<void> {
  const started = performance.now();
  while (!(await isDone())) {
    const waited = performance.now() - started;
    if (waited > longestWait) throw new SluiceError('unavailable', `Druid did not ${what} in five minutes`);
    await sleep(Math.max(50, waited / 20));
  }
}
