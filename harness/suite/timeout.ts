import { parseGoDuration } from '../../src/index.ts';

export const defaultTimeout = 60_000;

/** The longest delay that a timer takes. */
const longest = 2 ** 31 - 1;

/** Reads seconds, or a duration such as `90s`, as milliseconds. Anything else gives undefined. */
export function parseTimeout(text: string): number | undefined {
  try {
    const timeout = parseGoDuration(/^[\d.]+$/.test(text) ? `${text}s` : text);
    return timeout > 0 ? Math.min(Math.ceil(timeout), longest) : undefined;
  } catch {
    return undefined;
  }
}
