import type { ServerResponse } from 'node:http';
import { HttpError, hungUpError } from './http-error.ts';

/** Limits how many requests run at once and for how long, and cancels one whose client hangs up. */
export class InFlightRequests {
  readonly #limit: number;
  readonly #running = new Set<(reason: HttpError) => void>();

  constructor(limit: number) {
    this.#limit = limit;
  }

  get count(): number {
    return this.#running.size;
  }

  /** Rejects as soon as the work is cancelled, but counts the request until the engine has really stopped. */
  run(response: ServerResponse, timeMs: number, work: (signal: AbortSignal) => Promise<void>): Promise<void> {
    return new Promise((resolve, reject) => {
      if (this.#running.size >= this.#limit) {
        const message = `the server is at its limit of ${this.#limit} requests in flight; try again`;
        return reject(new HttpError(503, 'limit', message));
      }
      const controller = new AbortController();
      const cancel = (reason: HttpError) => {
        reject(reason);
        controller.abort(reason);
      };
      const onClose = () => {
        if (!response.writableFinished) cancel(hungUpError());
      };
      const tooSlow = `the request passed the time limit of ${timeMs / 1000}s`;
      const timer = setTimeout(() => cancel(new HttpError(504, 'aborted', tooSlow)), timeMs);
      response.on('close', onClose);
      this.#running.add(cancel);
      void work(controller.signal)
        .finally(() => {
          clearTimeout(timer);
          response.off('close', onClose);
          this.#running.delete(cancel);
        })
        .then(resolve, reject);
    });
  }

  cancelAll(): void {
    for (const cancel of this.#running) cancel(new HttpError(503, 'aborted', 'the server is stopping'));
  }
}
