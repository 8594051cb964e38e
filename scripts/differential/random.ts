import { createHash } from 'node:crypto';

/** Random choices that depend on nothing but the seed. */
export class Random {
  readonly #seed: string;
  #block = Buffer.alloc(0);
  #drawn = 0;

  constructor(...seed: (string | number)[]) {
    this.#seed = seed.join('/');
  }

  /** A whole number from 0 up to `limit`, without `limit` itself. */
  below(limit: number): number {
    const position = this.#drawn++ % 16;
    if (position === 0) this.#block = createHash('sha512').update(`${this.#seed}:${this.#drawn}`).digest();
    return this.#block.readUInt32LE(position * 4) % limit;
  }

  chance(probability: number): boolean {
    return this.below(1000) < probability * 1000;
  }

  pick<T>(...choices: readonly T[]): T {
    return choices[this.below(choices.length)] as T;
  }

  /** Runs one of these functions. */
  oneOf<T>(...makers: readonly (() => T)[]): T {
    return this.pick(...makers)();
  }

  maybe<T>(probability: number, make: () => T): T | undefined {
    return this.chance(probability) ? make() : undefined;
  }

  /** At most `count` of the choices, each once, in any order. */
  some<T>(count: number, choices: readonly T[]): T[] {
    const left = [...choices];
    return choices.slice(0, count).flatMap(() => left.splice(this.below(left.length), 1));
  }
}
