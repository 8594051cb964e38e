import type { Keys } from '../../compare/index.ts';

export class KeyPathMap<T> {
  readonly #entries = new Map<string, T>();

  set(keys: Keys, value: T): void {
    this.#entries.set(idOf(keys), value);
  }

  /** The value at these keys, or at the nearest place above them that has one. */
  enclosing(keys: Keys): T | undefined {
    for (let length = keys.length; length > 0; length--) {
      const value = this.#entries.get(idOf(keys.slice(0, length)));
      if (value !== undefined) return value;
    }
    return undefined;
  }
}

function idOf(keys: Keys): string {
  return JSON.stringify(keys.map(String));
}
