import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onAbort, throwIfAborted, untilAborted } from '../../base/async/abort.ts';

/** How long a server gets to hear that its query is cancelled. */
const graceMs = 5000;

/** One query, from its start until its last row is read. It ends once, however that comes about. */
export class QueryTransfer {
  readonly #controller = new AbortController();
  readonly #cleanUps: (() => unknown)[] = [];
  readonly #explain: (error: unknown) => Error;
  #ending: Promise<void> | undefined;

  constructor(callerSignal: AbortSignal | undefined, explain: (error: unknown) => Error) {
    throwIfAborted(callerSignal);
    this.#explain = explain;
    this.atEnd(onAbort(callerSignal, () => void this.cancel(callerSignal?.reason)));
  }

  get signal(): AbortSignal {
    return this.#controller.signal;
  }

  /** Adds a clean-up. Clean-ups run when the transfer ends, the last added first. */
  atEnd(cleanUp: () => unknown): void {
    if (this.#ending) void this.#ending.then(cleanUp).catch(() => {});
    else this.#cleanUps.unshift(cleanUp);
  }

  /** Waits for part of the work, but not past a cancellation. A failure ends the transfer. */
  async step<T>(work: () => Promise<T>): Promise<T> {
    try {
      throwIfAborted(this.signal);
      return await untilAborted(work(), this.signal);
    } catch (error) {
      throwIfAborted(this.signal);
      await this.end();
      throw this.#explain(error);
    }
  }

  /** A private folder, removed at the end. */
  async folder(): Promise<string> {
    const path = await mkdtemp(join(tmpdir(), 'sluice-transfer-'));
    this.atEnd(() => rm(path, { recursive: true, force: true }));
    return path;
  }

  cancel(reason: unknown): Promise<void> {
    this.#controller.abort(reason);
    return this.end();
  }

  end(): Promise<void> {
    return (this.#ending ??= (async () => {
      for (const cleanUp of this.#cleanUps) await cleanUpQuietly(cleanUp);
    })());
  }
}

/** Runs a clean-up for a limited time and ignores its failure, which must not hide the error that came before. */
export async function cleanUpQuietly(work: () => unknown): Promise<void> {
  await untilAborted((async () => work())(), AbortSignal.timeout(graceMs)).catch(() => {});
}
