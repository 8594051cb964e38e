import type { Place } from '../../src/base/index.ts';
import { printable } from '../text/printable.ts';

/** An error whose only frame is a line of YAML, which is what Vitest's reporters then point at. */
export function locatedError(name: string, text: string, { path, line, column = 1 }: Place): Error {
  const message = printable(text);
  const stacks = [{ method: '', file: path, line, column }];
  return Object.assign(new Error(message), { name, stack: message, stacks });
}
