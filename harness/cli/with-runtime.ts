import { constants } from 'node:os';
import type { Runtime, RuntimeOptions } from '../../src/index.ts';

export const stoppingSignals = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** npm passes Ctrl-C on, so one key press can arrive twice within this time. */
export const echoTime = 500;

/** Fires on Ctrl-C or SIGTERM, with the exit code for that as its reason. A second one ends the process at once. */
export function stopSignal(): AbortSignal {
  const stopping = new AbortController();
  let since: number | undefined;
  for (const name of stoppingSignals) {
    process.on(name, () => {
      since ??= performance.now();
      // Not `exit`, which waits for the engines' threads.
      if (performance.now() - since > echoTime) process.kill(process.pid, 'SIGKILL');
      stopping.abort(128 + constants.signals[name]);
    });
  }
  return stopping.signal;
}

/** Opens a project for the length of `work`. Ctrl-C cancels the work, and the project is closed all the same. */
export async function withRuntime(
  folder: string,
  options: RuntimeOptions,
  work: (runtime: Runtime, signal: AbortSignal) => Promise<void>,
): Promise<void> {
  const { openRuntime } = await import('../../src/index.ts');
  const runtime = await openRuntime(folder, options);
  const signal = stopSignal();
  try {
    await work(runtime, signal);
  } catch (error) {
    if (!signal.aborted) throw error;
  } finally {
    await runtime.close();
  }
  if (signal.aborted) process.exitCode = Number(signal.reason);
}
