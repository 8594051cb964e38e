import { createRequire } from 'node:module';
import type * as Croner from 'croner';
import type * as Re2 from 're2js';

// Few projects have either kind of pattern, so the libraries load on first use.
const load = createRequire(import.meta.url);

/** Throws unless `pattern` is an RE2 regular expression. */
export function checkRegex(pattern: string): string {
  (load('re2js') as typeof Re2).RE2JS.compile(pattern);
  return pattern;
}

export function checkCron(pattern: string): string {
  try {
    new (load('croner') as typeof Croner).CronPattern(pattern.replace('@midnight', '@daily'));
  } catch (cause) {
    throw new Error(`"${pattern}" is not a cron schedule, such as "0 6 * * *"`, { cause });
  }
  return pattern.replace('@midnight', '@daily');
}
