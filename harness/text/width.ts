import { createRequire } from 'node:module';
import type measure from 'string-width';

let library: { default: typeof measure } | undefined;

/** The columns that text takes in a terminal. The library takes 0.1 s to load, which most runs are spared. */
export function stringWidth(text: string): number {
  if (/^[ -~]*$/.test(text)) return text.length;
  library ??= createRequire(import.meta.url)('string-width') as { default: typeof measure };
  return library.default(text);
}
