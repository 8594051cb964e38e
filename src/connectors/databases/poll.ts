import { setTimeout as sleep } from 'node:timers/promises';

const firstPauseMs = 50;
const longestPauseMs = 2000;

/** Asks until there is an answer, less and less often. If that fails or is cancelled, `stop` ends the query. */
export async function poll<T>(
  ask: () => Promise<T | undefined>,
  signal: AbortSignal,
  stop?: () => Promise<unknown>,
): Promise<T> {
  try {
    for (let pause = firstPauseMs; ; pause = Math.min(pause * 1.5, longestPauseMs)) {
      signal.throwIfAborted();
      const answer = await ask();
      if (answer !== undefined) return answer;
      await sleep(pause, undefined, { signal });
    }
  } catch (error) {
    // Nobody will read the query's rows now, and a warehouse charges for as long as it runs.
    await stop?.().catch(() => {});
    throw error;
  }
}
