import { once } from 'node:events';
import { createRequire } from 'node:module';
import { Worker } from 'node:worker_threads';
import { RejectedStatementError } from '../vendor.ts';
import { runSqliteThread, type ThreadOperations, type ThreadReply } from './reader.ts';

/** Threads hold nothing between queries, so all projects share those that are idle. */
const idle: Worker[] = [];
const mostIdle = 4;

/** A thread for one query. SQLite runs a step to its end, so only ending the thread can stop it. */
export class SqliteThread {
  readonly #worker = idle.pop() ?? startWorker();
  readonly #signal: AbortSignal;
  #isReusable = true;

  constructor(signal: AbortSignal) {
    this.#signal = signal;
    this.#worker.ref();
  }

  async call<Name extends keyof ThreadOperations>(
    name: Name,
    ...[argument]: Parameters<ThreadOperations[Name]>
  ): Promise<ReturnType<ThreadOperations[Name]>> {
    this.#isReusable = false;
    this.#worker.postMessage([name, argument]);
    const [reply] = (await once(this.#worker, 'message', { signal: this.#signal })) as [ThreadReply];
    // After any other failure, such as running out of memory, the library's state is unknown.
    this.#isReusable = 'value' in reply || reply.isRejection;
    if ('error' in reply)
      throw reply.isRejection ? new RejectedStatementError(reply.error) : new Error(reply.error);
    return reply.value as ReturnType<ThreadOperations[Name]>;
  }

  async release(): Promise<void> {
    if (this.#isReusable) await this.call('close').catch(() => (this.#isReusable = false));
    if (!this.#isReusable || idle.length >= mostIdle) await this.#worker.terminate();
    else {
      this.#worker.unref();
      idle.push(this.#worker);
    }
  }
}

function startWorker(): Worker {
  const library = createRequire(import.meta.url).resolve('node-sqlite3-wasm');
  // tsx wraps functions in `__name`, to keep their names.
  const script = `const __name = (named) => named; (${String(runSqliteThread)})(require, ${JSON.stringify(library)})`;
  // An error reaches the call that is waiting; with none waiting, it must not end the process.
  return new Worker(script, { eval: true, execArgv: [] }).on('error', () => {});
}
