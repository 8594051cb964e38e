import { constants } from 'node:os';

const stopSignals = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** npm passes Ctrl-C on, so one key press can arrive twice within this many milliseconds. */
const echoTime = 500;

/** Ends this process at once. `process.exit` would wait for an engine's busy threads. */
export function killSelf(): void {
  process.kill(process.pid, 'SIGKILL');
}

/**
 * Calls `stop` on the first Ctrl-C, SIGTERM or SIGHUP, with the exit code that a shell expects for it. A
 * later one calls `insist`, for a user who will not wait for the clean-up. The result stops listening.
 */
export function onStopSignal(stop: (exitCode: number) => void, insist: () => void = killSelf): () => void {
  let firstAt: number | undefined;
  function listener(signal: NodeJS.Signals): void {
    if (firstAt === undefined) {
      firstAt = performance.now();
      stop(128 + constants.signals[signal]);
    } else if (performance.now() - firstAt > echoTime) insist();
  }
  for (const signal of stopSignals) process.on(signal, listener);
  return () => {
    for (const signal of stopSignals) process.off(signal, listener);
  };
}

/** Aborts when the process is told to stop, with the exit code as its reason. */
export function stopSignal(): AbortSignal {
  const stopping = new AbortController();
  onStopSignal((exitCode) => stopping.abort(exitCode));
  return stopping.signal;
}

/** Closes something once `work` is done. A signal first closes it too, and only then ends the process. */
export async function closingAfter<T>(
  open: { close(): Promise<unknown> },
  work: () => Promise<T>,
): Promise<T> {
  const stopListening = onStopSignal((exitCode) => {
    void open.close().finally(() => {
      stopListening();
      process.kill(process.pid, exitCode - 128);
    });
  });
  try {
    return await work();
  } finally {
    await open.close().finally(stopListening);
  }
}
