import type { ChildProcess } from 'node:child_process';
import { subscribe } from 'node:diagnostics_channel';
import type { Vitest } from 'vitest/node';
import { onStopSignal, stopSignals } from '../../process/signals.ts';

const cleanUpTime = 15_000;

/**
 * Vitest's own handlers exit at once. These wait for the workers to drop their databases, unless Ctrl-C comes
 * again. They watch the processes themselves, since Vitest's cancelling never ends once a worker has died.
 */
export function stopOnSignals(vitest: Vitest, interruption: AbortController): void {
  const workers = new Map<ChildProcess, Promise<unknown>>();
  subscribe('child_process', (message) => {
    const worker = (message as { process: ChildProcess }).process;
    workers.set(worker, new Promise((resolve) => worker.once('exit', () => resolve(workers.delete(worker)))));
  });
  function signalWorkers(signal: NodeJS.Signals): void {
    for (const worker of workers.keys()) worker.kill(signal);
  }
  const killWorkers = () => signalWorkers('SIGKILL');

  for (const signal of stopSignals) process.removeAllListeners(signal);
  onStopSignal((exitCode) => {
    interruption.abort();
    process.once('exit', () => (process.exitCode = exitCode));
    vitest.cancelCurrentRun('keyboard-input').catch(() => {});
    signalWorkers('SIGTERM');
    setTimeout(killWorkers, cleanUpTime);
    void Promise.all(workers.values()).then(() => process.exit());
  }, killWorkers);
}
