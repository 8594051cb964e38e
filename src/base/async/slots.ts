/** Lets a fixed number of tasks run at once, in the order they ask. */
export class Slots {
  private free: number;
  private readonly waiting: (() => void)[] = [];

  constructor(count: number) {
    this.free = count;
  }

  async run<T>(task: () => Promise<T>): Promise<T> {
    if (this.free > 0) this.free--;
    else await new Promise<void>((resolve) => this.waiting.push(resolve));
    try {
      return await task();
    } finally {
      const next = this.waiting.shift();
      if (next) next();
      else this.free++;
    }
  }
}

/** One task at a time for each key. */
export class Turns {
  private readonly slots = new Map<string, Slots>();

  take<T>(key: string, task: () => Promise<T>): Promise<T> {
    const slot = this.slots.get(key) ?? new Slots(1);
    this.slots.set(key, slot);
    return slot.run(task);
  }
}
