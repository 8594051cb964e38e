// Regular expressions, as far as POSIX, PCRE, Java and RE2 read them alike.
import type { FunctionCall, FunctionRule } from '../dialect.ts';
import { refuse, refuseWhen } from '../refusal.ts';
import { once, quote, typed } from '../values/typed.ts';
import { constantText, read } from './rule.ts';

const escaped = String.raw`\\[dsw.^$*+?()[\]{}|\\/-]`;
const range = 'a-[fz]|A-[FZ]|[0-9]-9';
const set = String.raw`\[\^?-?(?:${range}|${escaped}|[^\\[\]&:-])+-?\]`;
const atom = String.raw`${escaped}|${set}|[^\\^$*+?()[\]{}|]`;
const repeated = String.raw`(?:[*+?]|\{\d{1,2}(?:,\d{0,2})?\})?`;
const matchable = new RegExp(String.raw`^(?:(?:${atom}|\))${repeated}|[(|^$])+$`);
/** A pattern to replace has no alternatives, since some sources take the first match and others the longest. */
const replaceable = new RegExp(String.raw`^\^?(?:(?:${atom})${repeated})+\$?$`);

function pattern(call: FunctionCall, allowed: RegExp): string {
  const text = constantText(call, 1);
  if (text.length > 200 || !allowed.test(text)) refuse(`this regular expression in ${call.name}`);
  return text;
}

/** The sources differ on line breaks, and on which letters and digits of the world a class holds. */
function guarded(call: FunctionCall, expression: string, body: (text: string) => string): string {
  const doubtful = /\\[dsw]/.test(expression)
    ? String.raw`[^\t -~]`
    : String.raw`[\n\r\x{85}\x{2028}\x{2029}]`;
  const construct =
    'a regular expression on text with a line break, or with \\d, \\s or \\w on text beyond ASCII,';
  return once([read.text(call, 0)], (text) =>
    refuseWhen(`regexp_matches(${text}, '${doubtful}')`, construct, body(text)),
  );
}

export function matches(how: 'anywhere' | 'without_case' | 'whole'): FunctionRule {
  return (call) => {
    const expression = pattern(call, matchable);
    const callee = how === 'whole' ? 'regexp_full_match' : 'regexp_matches';
    const flags = how === 'without_case' ? 'i' : 'c';
    return typed(
      'boolean',
      guarded(call, expression, (text) => `${callee}(${text}, ${quote(expression)}, '${flags}')`),
    );
  };
}

/** REGEXP_REPLACE. PostgreSQL's replaces the `first` match, or all of them when it is given the flag `g`. */
export function replaceMatches(matched: 'first' | 'all'): FunctionRule {
  return (call) => {
    const [expression, replacement] = [pattern(call, replaceable), constantText(call, 2)];
    const flags = matched === 'all' ? 'g' : call.count > 3 ? constantText(call, 3) : 'c';
    if (!/^[gc]$/.test(flags)) refuse(`the flags '${flags}' in ${call.name}`);
    if (/[\\$]/.test(replacement)) refuse(`\\ or $ in the replacement of ${call.name}`);
    if (new RegExp(expression).test('')) refuse(`${call.name} of a pattern that matches empty text`);
    const replace = (text: string) =>
      `regexp_replace(${text}, ${quote(expression)}, ${quote(replacement)}, '${flags}')`;
    return typed('text', guarded(call, expression, replace));
  };
}
