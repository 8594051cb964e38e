import { Script } from 'node:vm';

const callWork = new Script('work()');

/**
 * Runs synchronous work, and gives undefined if it takes too long. A timer cannot interrupt a regular
 * expression or a long loop, because they never yield, but V8 can stop a script.
 */
export function withinTime<T>(milliseconds: number, work: () => T): T | undefined {
  if (!Number.isFinite(milliseconds)) return work();
  try {
    return callWork.runInNewContext({ work }, { timeout: Math.max(1, Math.ceil(milliseconds)) }) as T;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ERR_SCRIPT_EXECUTION_TIMEOUT') return undefined;
    throw error;
  }
}

/** A signal that fires after this time, or undefined if the time is infinite. */
export function timeoutSignal(milliseconds: number): AbortSignal | undefined {
  return Number.isFinite(milliseconds) ? AbortSignal.timeout(Math.ceil(milliseconds)) : undefined;
}
