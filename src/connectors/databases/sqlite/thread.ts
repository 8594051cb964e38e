import { once } from 'node:events';
import { createRequire } from 'node:module';
import { Worker } from 'node:worker_threads';
import { Refusal } from '../vendor.ts';
import { serve, type Operations, type Reply } from './reader.ts';

/** Threads hold nothing between queries, so all projects share those that are idle. */
const idle: Worker[] = [];
const mostIdle = 4;

/** A thread for one query. SQLite runs a step to its end, so only ending the thread can stop it. */
export class Thread {
  private readonly worker = idle.pop() ?? startWorker();
  private readonly signal: AbortSignal;
  private isSound = true;

  constructor(signal: AbortSignal) {
    this.signal = signal;
    this.worker.ref();
  }

  async call<Name extends keyof Operations>(
    name: Name,
    ...[argument]: Parameters<Operations[Name]>
  ): Promise<ReturnType<Operations[Name]>> {
    this.isSound = false;
    this.worker.postMessage([name, argument]);
    const [reply] = (await once(this.worker, 'message', { signal: this.signal })) as [Reply];
    // After any other failure, such as running out of memory, the library's state is unknown.
    this.isSound = 'value' in reply || reply.isRefusal;
    if ('error' in reply) throw reply.isRefusal ? new Refusal(reply.error) : new Error(reply.error);
    return reply.value as ReturnType<Operations[Name]>;
  }

  async release(): Promise<void> {
    if (this.isSound) await this.call('close').catch(() => (this.isSound = false));
    if (!this.isSound || idle.length >= mostIdle) await this.worker.terminate();
    else {
      this.worker.unref();
      idle.push(this.worker);
    }
  }
}

function startWorker(): Worker {
  const library = createRequire(import.meta.url).resolve('node-sqlite3-wasm');
  // tsx wraps functions in `__name`, to keep their names.
  const script = `const __name = (named) => named; (${String(serve)})(require, ${JSON.stringify(library)})`;
  // An error reaches the call that is waiting; with none waiting, it must not end the process.
  return new Worker(script, { eval: true, execArgv: [] }).on('error', () => {});
}
