import { createRequire } from 'node:module';
import type * as Re2 from 're2js';

let library: typeof Re2 | undefined;

/** The library is loaded for the first glob, since most runs have none. */
const re2 = () => (library ??= createRequire(import.meta.url)('re2js') as typeof Re2).RE2JS;

/** A glob over keys. A key is not a path, so `.`, `..` and `//` mean nothing special in it. */
export interface KeyPattern {
  /** What every match starts with. */
  readonly prefix: string;
  /** Whether no match is in a folder below the prefix. */
  readonly shallow: boolean;
  matches(key: string): boolean;
}

const wildcard = /(?<=^|\/)\*\*\/|\*+|\?|\[[!^]?[^\]/]+\]|\{[^{}]*,[^{}]*\}/g;

/** Compiles a glob, or returns undefined if it has no wildcard. */
export function keyPattern(glob: string): KeyPattern | undefined {
  const start = glob.search(wildcard);
  if (start < 0) return undefined;
  // RE2 takes linear time, also for a pattern that holds a caller's argument.
  const regex = re2().compile(regexOf(glob), re2().DOTALL);
  return {
    prefix: glob.slice(0, start),
    shallow: !/\/|\*\*/.test(glob.slice(start)),
    matches: (key) => regex.matches(key),
  };
}

function regexOf(glob: string): string {
  let regex = '';
  let copied = 0;
  for (const { 0: text, index } of glob.matchAll(wildcard)) {
    regex += re2().quote(glob.slice(copied, index)) + wildcardRegex(text);
    copied = index + text.length;
  }
  return regex + re2().quote(glob.slice(copied));
}

function wildcardRegex(text: string): string {
  if (text === '**/') return '(?:.*/)?';
  if (text === '*') return '[^/]*';
  if (text.startsWith('*')) return '.*';
  if (text === '?') return '[^/]';
  const inner = text.slice(1, -1);
  const choices = text.startsWith('{') ? inner.split(',').map(regexOf) : classRegex(inner);
  // A listed folder comes back inside a pattern, and may have brackets in its name.
  return `(?:${[...choices, re2().quote(text)].join('|')})`;
}

/** The regex for a character class, in a list that is empty if the class holds no character, such as `[9-0]`. */
function classRegex(inner: string): string[] {
  const negated = /^[!^]./.test(inner);
  const code = (char: string): number => char.codePointAt(0) ?? 0;
  const ranges = [...inner.slice(Number(negated)).matchAll(/([^])(?:-([^]))?/gu)]
    .map(([, first = '', last = first]) => [code(first), code(last)] as const)
    .filter(([first, last]) => first <= last)
    .map((range) => range.map((each) => `\\x{${each.toString(16)}}`).join('-'));
  return negated || ranges.length > 0 ? [`[${negated ? '^/' : ''}${ranges.join('')}]`] : [];
}
