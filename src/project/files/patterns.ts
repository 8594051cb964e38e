import { createRequire } from 'node:module';
import type * as Re2 from 're2js';

// Few projects have a pattern, so the library loads on first use.
const load = createRequire(import.meta.url);

/** Throws unless `pattern` is an RE2 regular expression. */
export function checkRegex(pattern: string): string {
  (load('re2js') as typeof Re2).RE2JS.compile(pattern);
  return pattern;
}
