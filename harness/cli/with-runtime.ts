import type { Runtime, RuntimeOptions } from '../../src/index.ts';
import { stopSignal } from '../process/signals.ts';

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
