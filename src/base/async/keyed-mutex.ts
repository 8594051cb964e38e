import pLimit, { type LimitFunction } from 'p-limit';

/** Runs one task at a time for each key, in the order that they ask. A p-limit queue has no keys. */
export class KeyedMutex {
  readonly #queues = new Map<string, LimitFunction>();

  run<T>(key: string, task: () => Promise<T>): Promise<T> {
    const queue = this.#queues.get(key) ?? pLimit(1);
    this.#queues.set(key, queue);
    return queue(task);
  }
}
