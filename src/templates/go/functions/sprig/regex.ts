import { createRequire } from 'node:module';
import type { RE2JS } from 're2js';
import { messageOf } from '../../../../base/errors.ts';
import { fail, orElse, checkLimit } from '../../../origin/failure.ts';
import {
  textAround,
  cutText,
  joinText,
  sliceText,
  stringOf,
  type TextSpan,
  type Text,
} from '../../../origin/text.ts';
import { nilList, stringList, type GoList } from '../../values/value.ts';
import { count, define, string, text, type CallContext, type FunctionTable } from '../signature.ts';

interface Match {
  /** The whole match, then each group; undefined for one that took no part. */
  readonly groups: readonly (TextSpan | undefined)[];
  readonly span: TextSpan;
}

const spanOf = ({ span }: Match): TextSpan => span;

const cacheSize = 200;
const compiled = new Map<string, RE2JS>();

function compile(pattern: string, call: CallContext): RE2JS {
  const known = compiled.get(pattern);
  call.spend(pattern.length);
  if (known) return known;
  // The library is loaded on first use, because it is large and few templates need it.
  const library = createRequire(import.meta.url)('re2js') as { RE2JS: typeof RE2JS };
  if (compiled.size >= cacheSize) compiled.clear();
  try {
    const regex = library.RE2JS.compile(pattern);
    compiled.set(pattern, regex);
    return regex;
  } catch (error) {
    return fail(messageOf(error));
  }
}

/** Up to `most` matches, or all if it is negative. As in Go, an empty match right after another is skipped. */
function findAll(pattern: string, whole: Text, most: number, call: CallContext): Match[] {
  const [regex, input] = [compile(pattern, call), stringOf(whole)];
  call.spend((regex.programSize() * input.length) / 128);
  const matcher = regex.matcher(input);
  const matches: Match[] = [];
  for (let at = 0; matches.length !== most && at <= input.length && matcher.find(at);) {
    const span: TextSpan = [matcher.start(), matcher.end()];
    const [start, end] = span;
    call.spend(1 + regex.groupCount());
    if (end > start || start !== matches.at(-1)?.span[1]) {
      const groups = Array.from({ length: regex.groupCount() + 1 }, (_, group): TextSpan | undefined =>
        matcher.start(group) < 0 ? undefined : [matcher.start(group), matcher.end(group)],
      );
      matches.push({ span, groups });
    }
    at = end > start ? end : end + ((input.codePointAt(end) ?? 0) > 0xffff ? 2 : 1);
  }
  return matches;
}

function replaceAll(whole: Text, matches: readonly Match[], replacement: (match: Match) => Text): Text {
  let length = 0;
  const parts = textAround(whole, matches.map(spanOf)).flatMap((kept, at) => {
    const added = matches[at] ? replacement(matches[at]) : '';
    checkLimit('characters', (length += stringOf(added).length));
    return [kept, added];
  });
  return joinText(parts);
}

/** Replaces with `$1`, `${name}` and `$$` expanded. A group's text keeps its origin. */
function expandAll(pattern: string, whole: Text, replacement: string, call: CallContext): Text {
  const named = new Map(Object.entries(compile(pattern, call).namedGroups() as Record<string, number>));
  const parts = replacement.split(/(\$(?:\$|[\p{L}\p{Nd}_]+|\{[\p{L}\p{Nd}_]+\}))/u);
  return replaceAll(whole, findAll(pattern, whole, -1, call), ({ groups }) => {
    call.spend(parts.length * (typeof whole === 'string' ? 1 : Math.ceil(whole.pieces.length / 64)));
    const expanded = parts.map((part, at) => {
      if (at % 2 === 0) return part;
      if (part === '$$') return '$';
      const name = part.replace(/[${}]/g, '');
      const span = groups[/^(?:0|[1-9]\d*)$/.test(name) ? Number(name) : (named.get(name) ?? -1)];
      return span ? sliceText(whole, ...span) : '';
    });
    return joinText(expanded);
  });
}

function split(pattern: string, whole: Text, most: number, call: CallContext): GoList {
  const { length } = stringOf(whole);
  const spans = findAll(pattern, whole, most, call).map(spanOf);
  if (most === 0) return nilList;
  if (length === 0) return stringList(pattern === '' ? [] : [whole]);
  const cuts = spans.filter(([start, end]) => end > 0 && start < length);
  return stringList(textAround(whole, most < 0 ? cuts : cuts.slice(0, most - 1)));
}

function found(pattern: string, whole: Text, most: number, call: CallContext): GoList {
  const texts = cutText(whole, findAll(pattern, whole, most, call).map(spanOf));
  return texts.length === 0 ? nilList : stringList(texts);
}

/** Each of these also has a `must` form, which in a template fails just the same. */
export const checkedRegexFunctions: FunctionTable = {
  regexFind: define(
    [string, text],
    ([pattern, whole], call) => found(pattern, whole, 1, call)[0] ?? sliceText(whole, 0, 0),
  ),
  regexFindAll: define([string, text, count], ([pattern, whole, most], call) =>
    found(pattern, whole, most, call),
  ),
  regexSplit: define([string, text, count], ([pattern, whole, most], call) =>
    split(pattern, whole, most, call),
  ),
  regexReplaceAll: define([string, text, string], ([pattern, whole, replacement], call) =>
    expandAll(pattern, whole, replacement, call),
  ),
  regexReplaceAllLiteral: define([string, text, text], ([pattern, whole, replacement], call) =>
    replaceAll(whole, findAll(pattern, whole, -1, call), () => replacement),
  ),
};

export const regexFunctions: FunctionTable = {
  regexMatch: define([string, string], ([pattern, whole], call) =>
    orElse(() => findAll(pattern, whole, 1, call).length > 0, false),
  ),
  mustRegexMatch: define(
    [string, string],
    ([pattern, whole], call) => findAll(pattern, whole, 1, call).length > 0,
  ),
  regexQuoteMeta: define([string], ([whole]) => whole.replace(/[\\.+*?()|[\]{}^$]/g, '\\$&')),
};
