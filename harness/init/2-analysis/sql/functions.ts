// What each function of DuckDB and ClickHouse shows about its arguments. One that is not listed shows nothing.
import { formatInstant, parseInstant } from '../../../../src/index.ts';
import { dayMs, hourMs, startOfDay } from '../../days.ts';
import type { TimeSpan } from '../conditions.ts';
import { timeName, type KindHint, type SqlScalar } from '../source-table.ts';
import { nestedRules, type TracedCall, type TracingRule } from './nested-functions.ts';
import {
  anyOf,
  traceCase,
  compare,
  constant,
  constantOf,
  not,
  partOf,
  asCondition,
  ofKind,
  unknown,
  usedAs,
  type TracedValue,
} from './traced-value.ts';

const unitsMs = {
  millisecond: 1,
  second: 1000,
  minute: 60_000,
  hour: hourMs,
  day: dayMs,
  week: 7 * dayMs,
  month: 30 * dayMs,
  quarter: 91 * dayMs,
  year: 365 * dayMs,
};

/** Keeps where a value comes from, and forgets its constants and conditions. */
function passThrough({ fields, isConverted, scale, hint }: TracedValue): TracedValue {
  return { fields, isConverted, scale, hint };
}

/** A rule for a function whose arguments from `start` to `end` are of the kind `hint`. */
function takes(hint: KindHint, gives: KindHint, start = 0, end?: number): TracingRule[1] {
  return ({ args }) => {
    for (const arg of args.slice(start, end)) usedAs(arg, hint);
    return ofKind(gives);
  };
}

const rules: readonly TracingRule[] = [
  [/^(regexp_extract|extract)$/, extracted],
  [
    /^(l|r)?trim|^(lower|upper|lcase|ucase|initcap|replace|regexp_replace|left$|substr|strip_accents)/,
    rewritten,
  ],
  [
    /^(right|reverse|[lr]pad|md5|sha\d+|domain\w*|path|cut\w+|extracturl\w+|string_agg)$/,
    takes('string', 'string', 0, 1),
  ],
  [/^(position\w*|strpos|instr|levenshtein|char_length|lengthutf8)$/, takes('string', 'integer', 0, 2)],
  [/^(\|\||concat\w*|format|printf)$/, () => ofKind('string')],
  [/^(~~\*?|i?like|i?like_escape)$/, ({ first, second }) => compare(first, 'like', second)],
  [/^(!~~\*?|noti?like)$/, ({ first, second }) => not(compare(first, 'like', second))],
  [/^(starts_?with|prefix|\^@)$/, (call) => matches(call, '', '%')],
  [/^(ends_?with|suffix)$/, (call) => matches(call, '%', '')],
  [/^(regexp_matches|regexp_full_match|match)$/, matchesRegex],

  [/^(count\w*|uniq\w*|approx_count_distinct|row_number|\w*rank|ntile|len|length)$/, () => ofKind('integer')],
  [
    /^(sum|avg|mean|round|abs|floor|ceil|ceiling|trunc)$/,
    ({ first }) => ({
      ...passThrough(usedAs(first, 'number')),
      choices: first.choices?.length === 1 ? first.choices : [],
    }),
  ],
  [/^(median|(approx_)?quantile|stddev|var_|var(pop|samp))/, takes('number', 'float', 0, 1)],
  [
    /^(%|\/\/|pow|power|sqrt|ln|log\d*|exp|sign|corr|mod|modulo|divide|multiply|intdiv\w*|a?(sin|cos|tan)|radians)$/,
    takes('number', 'number'),
  ],
  [/^[*/]$/, scaled],
  [/^(\+|-|date_add)$/, added],
  [
    /^(min|max|any|any_value|anylast|first|last|(first|last)_value|arg_?(min|max)|(min|max)_by|lag|lead|mode|assumenotnull|tonullable|tolowcardinality)$/,
    ({ first }) => passThrough(first),
  ],
  [/^(greatest|least)$/, ({ args }) => passThrough(anyOf(args))],
  [/^(coalesce|ifnull|nvl)$/, coalesced],
  [/^nullif$/, ({ first, second }) => passThrough(usedAs(first, second.hint, false))],
  [/^(if|multiif|iff)$/, ifElse],
  [/^(bool_or|bool_and)$/, ({ first }) => asCondition(first)],
  [/^isnull$/, ({ first }) => compare(first, 'in', constant(null))],
  [/^isnotnull$/, ({ first }) => compare(first, 'not in', constant(null))],

  [/^(now|now64|current_timestamp|get_current_timestamp|transaction_timestamp)$/, ({ now }) => instant(now)],
  [
    /^(today|current_date|yesterday)$/,
    ({ name, now }) => instant(startOfDay(now) - (name === 'yesterday' ? dayMs : 0)),
  ],
  [
    /^(to_|tointerval)(millisecond|second|minute|hour|day|week|month|quarter|year)s?$/,
    ({ name, first }) => interval(usedAs(first, 'integer', false), name),
  ],
  [/^(add|subtract)(second|minute|hour|day|week|month|year)s$/, addedUnits],
  [/^(date_?trunc|time_bucket|timezone)$/, ({ second }) => asTime(second, 'time')],
  [/^(tostartof\w*(hour|minute|zone)\w*|totimezone)$/, ({ first }) => asTime(first, 'timestamp')],
  [/^(tostartof\w+|tomonday|last_day)$/, ({ first }) => asTime(first, 'time')],
  [/^(date_?part|date_?diff|date_?sub|timestamp_?diff)$/, takes('time', 'integer', 1, 3)],
  [/^(to)?(hour|minute|second)$/, takes('timestamp', 'integer', 0, 1)],
  [
    /^(to)?(year|quarter|month|week|day|dayof\w+|weekday|isodow|isoweek|yyyymm(dd)?|unixtimestamp\w*|epoch)$/,
    takes('time', 'integer', 0, 1),
  ],
  [/^(strftime|formatdatetime|dayname|monthname)$/, takes('time', 'string', 0, 1)],
  [/^(to_timestamp|fromunixtimestamp)$/, ({ first }) => fromEpoch(first, 1000)],
  [
    /^(epoch_ms|fromunixtimestamp64milli)$/,
    ({ first }) =>
      first.hint === 'time' || first.hint === 'timestamp' ? ofKind('integer') : fromEpoch(first, 1),
  ],
  [/^((try_)?strptime|parsedatetime(ornull|orzero)?)$/, parsedTime],
  [/^parsedatetime\d*besteffort/, ({ first }) => cast(usedAs(first, 'string'), 'timestamp')],
  [
    /^(date|to(u?int\d+|float\d+|decimal\d+|date(32|time|time64)?|string|bool)(orzero|ornull|ordefault)?)$/,
    ({ name, first }) =>
      cast(/or(zero|null)$/.test(name) ? usedAs(first, 'string') : first, name.replace(/^to/, '')),
  ],
];

export function applyFunction(name: string, args: readonly TracedValue[], now: number): TracedValue {
  const [first = unknown, second = unknown] = args;
  for (const { fields } of args) for (const field of fields) field.uses.add(name);
  // This covers ClickHouse's -If combinator and DuckDB's count_if.
  const conditional = /^(count|sum|avg|min|max|any|uniq\w*|quantile\w*|arg\w+|group\w+?)_?if$/.exec(
    name,
  )?.[1];
  if (conditional) {
    asCondition(args.at(-1) ?? unknown);
    return applyFunction(conditional, args.slice(0, -1), now);
  }
  // A column of aggregate states is made of what the aggregate takes.
  if (/^\w+merge$/.test(name)) return applyFunction(name.replace(/merge$/, ''), args, now);
  const rule = [...nestedRules, ...rules].find(([names]) => names.test(name));
  return rule?.[1]({ name, args, first, second, now }) ?? unknown;
}

/** The pairs of fields whose difference a call takes. They count only if both prove to be times. */
export function spansIn(name: string, args: readonly TracedValue[]): TimeSpan[] {
  const isDifference = /^(date_?diff|date_?sub|timestamp_?diff)$/.test(name);
  const [start, end] = isDifference ? args.slice(1) : name === '-' ? args.toReversed() : [];
  const unitMs = (isDifference && interval(constant(1), String(constantOf(args[0]))).intervalMs) || hourMs;
  return (start?.fields ?? []).flatMap((from) =>
    (end?.fields ?? []).map((to) => ({ start: from, end: to, unitMs })),
  );
}

const typeHints: readonly (readonly [RegExp, KindHint])[] = [
  [/^bool/, 'boolean'],
  [/^(timestamp|datetime)/, 'timestamp'],
  [/^date/, 'date'],
  [/^(u?(tiny|small|big|huge)?int(?!erval)|long)/, 'integer'],
  [/^(double|float|real|decimal|numeric|number)/, 'float'],
  [/^(varchar|text|string|fixedstring|char|enum)/, 'string'],
];

export function cast(value: TracedValue, type: string): TracedValue {
  const hint = typeHints.find(([names]) => names.test(type))?.[1];
  const text = constantOf(value);
  if (type === 'interval') return interval(constant(Number.parseFloat(String(text))), String(text));
  if (hint === 'boolean' && typeof text === 'string') return constant(text.startsWith('t'));
  if (hint === 'boolean' && value.whenTrue) return value;
  if (hint === 'timestamp' && value.scale) return fromEpoch(value, 1000);
  if (hint !== 'string') usedAs({ ...value, isConverted: true }, hint);
  return hint ? { ...value, whenTrue: undefined, hint, isConverted: true } : value;
}

/** Text that is trimmed, recased or otherwise tidied still counts as the same field. */
function rewritten({ name, first }: TracedCall): TracedValue {
  const recased = (text: SqlScalar) => {
    if (typeof text !== 'string') return text;
    if (/^(upper|ucase)/.test(name)) return text.toUpperCase();
    return /^(lower|lcase)/.test(name) ? text.toLowerCase() : text;
  };
  const choices = first.choices?.map((choice) => ({ ...choice, constant: recased(choice.constant) }));
  return { ...passThrough(usedAs(first, 'string')), choices };
}

function extracted({ first, second }: TracedCall): TracedValue {
  const pattern = constantOf(second);
  for (const field of usedAs(first, 'string').fields)
    if (typeof pattern === 'string') field.pattern ??= pattern;
  return ofKind('string');
}

function asTime(value: TracedValue, hint: KindHint): TracedValue {
  return { ...usedAs(value, hint), hint: 'time' };
}

/** The arguments are pairs of a condition and a value, and then the value for ELSE. */
function ifElse({ args }: TracedCall): TracedValue {
  const branches = args.flatMap((value, at) => (at % 2 === 1 ? { when: args[at - 1], value } : []));
  return traceCase(args.length % 2 === 1 ? [...branches, { value: args.at(-1) ?? unknown }] : branches);
}

function addedUnits({ name, second, ...call }: TracedCall): TracedValue {
  return added({ ...call, name: name.startsWith('add') ? '+' : '-', second: interval(second, name) });
}

function instant(ms: number): TracedValue {
  return constant(formatInstant(ms), 'time');
}

function interval(count: TracedValue, unit: string): TracedValue {
  const ms = Object.entries(unitsMs).find(([name]) => unit.toLowerCase().includes(name))?.[1];
  return { ...unknown, intervalMs: Number(constantOf(count)) * (ms ?? Number.NaN) };
}

function added({ name, args, first, second }: TracedCall): TracedValue {
  const isTime = ({ hint }: TracedValue) => hint === 'time' || hint === 'date' || hint === 'timestamp';
  const [start, days] = [constantOf(first), constantOf(second)];
  const stepMs = second.intervalMs ?? (isTime(first) && typeof days === 'number' ? days * dayMs : undefined);
  if (stepMs !== undefined) {
    const moved = (parseInstant(String(start)) ?? Number.NaN) + (name === '-' ? -stepMs : stepMs);
    // An interval that is unknown or absurdly long comes from the stand-in for a caller's argument.
    if (Math.abs(stepMs) < 1e13 && !Number.isNaN(moved)) return instant(moved);
    return { ...passThrough(usedAs(first, 'time')), hint: 'time' };
  }
  if (name === '-' && args.some(isTime))
    return takes('time', 'number')({ name, args, first, second, now: 0 });
  // Times can be subtracted too, so a column that is named like a time is not marked as a number.
  for (const arg of args) if (!arg.fields.some((field) => timeName.test(field.name))) usedAs(arg, 'number');
  return { ...unknown, hint: args.find((arg) => arg.hint)?.hint };
}

function scaled({ name, first, second }: TracedCall): TracedValue {
  for (const arg of [first, second]) usedAs(arg, 'number');
  const factor = constantOf(second);
  if (typeof factor !== 'number' || factor <= 0) return ofKind('number');
  const scale = (first.scale ?? 1) * (name === '/' ? factor : 1 / factor);
  return { fields: first.fields, hint: 'number', isConverted: true, scale };
}

function coalesced({ args, first }: TracedCall): TracedValue {
  for (const field of first.fields) field.literals.add(null);
  return { ...passThrough(anyOf(args)), whenTrue: first.whenTrue, whenFalse: first.whenFalse };
}

function matches({ first, second }: TracedCall, before: string, after: string): TracedValue {
  const text = constantOf(second);
  return compare(first, 'like', text == null ? unknown : constant(`${before}${text}${after}`));
}

/** Follows a pattern as far as its first alternative is plain text. */
function matchesRegex(call: TracedCall): TracedValue {
  const plain = /^(?:\(\?i\))?(\^?)\(?(?:\?:)?([\w /-]+)(?:[|)$]|$)/.exec(String(constantOf(call.second)));
  return matches({ ...call, second: plain?.[2] ? constant(plain[2]) : unknown }, plain?.[1] ? '' : '%', '%');
}

function fromEpoch(value: TracedValue, unitMs: number): TracedValue {
  const time = partOf(value, { form: 'epoch', unitMs: unitMs / (value.scale ?? 1) }, '');
  return { ...usedAs(time, 'timestamp'), hint: 'timestamp' };
}

function parsedTime({ first, second }: TracedCall): TracedValue {
  const format = String((second.element?.(1) ?? second).choices?.[0]?.constant ?? '%Y-%m-%d %H:%M:%S');
  const time = partOf(first, { form: 'formatted', format }, '');
  return { ...usedAs(time, /%[HIT]/.test(format) ? 'timestamp' : 'date'), hint: 'timestamp' };
}
