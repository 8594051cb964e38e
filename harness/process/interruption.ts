import { killSelf, onStopSignal } from './signals.ts';

/**
 * Has a worker clean up before it dies of Ctrl-C or of losing its parent, since nobody else can drop
 * its databases on a server. The returned function ends the arrangement.
 */
export function cleanUpOnInterruption(cleanUp: () => Promise<unknown>): () => void {
  const emitter: NodeJS.EventEmitter = process;
  function stop(): void {
    // Vitest exits a worker that fails to reach its parent, which would cut the clean-up short.
    emitter.removeAllListeners('error').on('error', () => {});
    cleanUp().then(killSelf, killSelf);
  }
  // A second signal is ignored, since the parent sends its own and decides when to kill the worker.
  const stopListening = onStopSignal(stop, () => {});
  emitter.on('disconnect', stop);
  return () => {
    stopListening();
    emitter.off('disconnect', stop);
  };
}
