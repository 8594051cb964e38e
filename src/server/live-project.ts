import pLimit from 'p-limit';
import { untilAborted } from '../base/async/abort.ts';
import { SluiceError } from '../base/errors.ts';
import type { RefreshProgress } from '../models/progress.ts';
import type { Runtime } from '../runtime/runtime.ts';
import { type ServerLog, messageWithPlace } from './log.ts';
import { openApiProblems } from './openapi/document.ts';

/** A project that is kept built while its files change. A resource that breaks keeps its last good version. */
export class LiveProject {
  readonly runtime: Runtime;
  readonly #log: ServerLog;
  readonly #oneReadAtATime = pLimit(1);
  readonly #stopping = new AbortController();
  /** The newest load, until it ends. */
  #loading: Promise<void> | undefined;
  #errors = 0;
  /** The models whose last scheduled refresh failed. */
  readonly #failing = new Set<string>();

  constructor(runtime: Runtime, log: ServerLog) {
    this.runtime = runtime;
    this.#log = log;
  }

  get health(): { status: 'ok' | 'building' | 'degraded'; errors: number } {
    const errors = this.#errors + this.#failing.size;
    return { status: this.#loading ? 'building' : errors > 0 ? 'degraded' : 'ok', errors };
  }

  start(): void {
    this.#load('built', async () => this.runtime.definition.broken.flatMap(({ errors }) => errors));
    this.runtime
      .runSchedules({ onProgress: (progress) => this.#onRefresh(progress), signal: this.#stopping.signal })
      .catch((error: unknown) => this.#log.error(error));
  }

  /** Reloads without waiting for an earlier build, so that a new policy holds at once. */
  reload(): void {
    this.#log.forget();
    this.#load('reloaded', () => this.runtime.reload({ keepLastGood: true }));
  }

  async settled(): Promise<void> {
    while (this.#loading) await this.#loading;
  }

  /** Runs a request, and again after a load if a resource was broken during it: its last good version may be back. */
  async ask<T>(question: (runtime: Runtime) => Promise<T>, signal: AbortSignal): Promise<T> {
    const wasLoading = this.#loading !== undefined;
    try {
      return await question(this.runtime);
    } catch (error) {
      const isBroken = error instanceof SluiceError && error.kind === 'project';
      if (!isBroken || !(wasLoading || this.#loading)) throw error;
      await untilAborted(this.settled(), signal);
      return question(this.runtime);
    }
  }

  async close(): Promise<void> {
    this.#stopping.abort();
    await this.runtime.close();
    await this.settled();
  }

  #onRefresh(progress: RefreshProgress): void {
    if (progress.type === 'warning') this.#log.warning(progress);
    if (progress.type !== 'finished') return;
    const { model, milliseconds, error, place } = progress;
    if (error === undefined) {
      this.#failing.delete(model);
      this.#log.note(`refreshed ${model} in ${milliseconds}ms`);
    } else {
      this.#failing.add(model);
      this.#log.note(`error: ${messageWithPlace({ message: error, place })}`);
    }
  }

  #load(verb: string, read: () => Promise<readonly SluiceError[]>): void {
    const loading = this.#readAndBuild(read).then((errors) => {
      // A later load has overtaken this one, and tells how things stand.
      if (this.#loading !== loading) return;
      this.#loading = undefined;
      if (!this.#stopping.signal.aborted) this.#report(verb, errors);
    });
    this.#loading = loading;
  }

  async #readAndBuild(read: () => Promise<readonly SluiceError[]>): Promise<unknown[]> {
    try {
      const unread = await this.#oneReadAtATime(read);
      const unbuilt = await this.runtime.build();
      return [...new Set([...unread, ...unbuilt, ...openApiProblems(this.runtime.definition)])];
    } catch (error) {
      return [error];
    }
  }

  #report(verb: string, errors: readonly unknown[]): void {
    const log = this.#log;
    this.#errors = errors.length;
    // A load has looked at every model, and counts those that still fail.
    this.#failing.clear();
    for (const warning of this.runtime.definition.warnings) log.warning(warning);
    for (const error of errors) log.error(error);
    const problems =
      errors.length === 0 ? '' : `, with ${errors.length} error${errors.length > 1 ? 's' : ''}`;
    log.note(`${verb} the project${problems}`);
  }
}
