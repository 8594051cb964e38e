import { setMaxListeners } from 'node:events';
import { SluiceError } from '../errors.ts';

function abortError(signal: AbortSignal): SluiceError {
  const reason: unknown = signal.reason;
  if (reason instanceof SluiceError) return reason;
  const timedOut = reason instanceof Error && reason.name === 'TimeoutError';
  return new SluiceError('aborted', timedOut ? 'the query timed out' : 'the query was cancelled');
}

export function throwIfAborted(signal: AbortSignal | undefined): void {
  if (signal?.aborted) throw abortError(signal);
}

/** Returns the way to stop listening. Every model may listen to one signal, so Node's leak warning is turned off. */
export function onAbort(signal: AbortSignal | undefined, listener: () => void): () => void {
  if (signal) setMaxListeners(Infinity, signal);
  signal?.addEventListener('abort', listener, { once: true });
  return () => signal?.removeEventListener('abort', listener);
}

/** Stops waiting when the signal fires. The work itself goes on. */
export function untilAborted<T>(work: Promise<T>, signal: AbortSignal | undefined): Promise<T> {
  if (!signal) return work;
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(abortError(signal));
    if (signal.aborted) abort();
    void work.then(resolve, reject).finally(onAbort(signal, abort));
  });
}

const stopIntervalMs = 50;

/** Calls `stop` from the abort until the work ends: an engine misses a stop that comes before the statement starts. */
export async function stopOnAbort<T>(work: Promise<T>, signal: AbortSignal, stop: () => void): Promise<T> {
  let timer: NodeJS.Timeout | undefined;
  const stopListening = onAbort(signal, () => {
    stop();
    timer = setInterval(stop, stopIntervalMs);
  });
  try {
    return await work;
  } finally {
    stopListening();
    clearInterval(timer);
  }
}

/** The tasks that are running on a connection. Closing the connection cancels them and waits for them. */
export class Underway {
  readonly #running = new Map<AbortController, Promise<unknown>>();
  #closed = false;

  async run<T>(signal: AbortSignal | undefined, task: (signal: AbortSignal) => Promise<T>): Promise<T> {
    if (this.#closed) throw closedError();
    throwIfAborted(signal);
    const controller = new AbortController();
    const stopListening = onAbort(signal, () => controller.abort(signal?.reason));
    try {
      const work = task(controller.signal);
      this.#running.set(controller, work);
      return await work;
    } catch (error) {
      throwIfAborted(controller.signal);
      throw error;
    } finally {
      this.#running.delete(controller);
      stopListening();
    }
  }

  async cancel(): Promise<void> {
    this.#closed = true;
    for (const controller of this.#running.keys()) controller.abort(closedError());
    await Promise.allSettled(this.#running.values());
  }
}

export function closedError(): SluiceError {
  return new SluiceError('aborted', 'the project was closed');
}
