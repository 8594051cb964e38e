// Reads a query's properties as loosely as Rill does, before they are held to their schema.
import type { z } from 'zod';
import { knownKeys, type SchemaIssue } from '../base/files/issues.ts';
import { formatKeys, placedAt, setEntry, valueAt } from '../base/files/positioned.ts';
import { validate, type Validated } from '../base/files/validate.ts';
import type { Place } from '../base/errors.ts';
import { didYouMean } from '../base/text/nearest.ts';
import { Decimal, isRecord } from '../base/values/result.ts';
import type { Observer } from '../base/events.ts';
import { reportingTo } from './differences/report.ts';

/** The other ways to write a whole number that Rill takes in quotes. */
const goInteger = /^\+?(0x[\da-f]+|0o[0-7]+|0b[01]+|0|[1-9](_?\d)*)$/i;

/** A query stands directly in its resolver's properties, or alone under `query`. */
export function unwrapQuery(properties: unknown): unknown {
  return isRecord(properties) && Object.keys(properties).join() === 'query'
    ? properties['query']
    : properties;
}

/**
 * Validates `given`, after mending in a copy each fault that Rill would overlook. An unknown key is most likely a
 * mistake, so the observer is warned of it.
 */
export function validateLoosely<T>(
  schema: z.ZodType<T>,
  given: unknown,
  place: Place,
  observer: Observer | undefined,
): Validated<T> {
  const report = reportingTo(observer);
  const warn = (message: string) => observer?.({ type: 'warning', message });
  let parsed = schema.safeParse(given);
  const data = parsed.success ? given : copyOf(given);
  // Mending one fault may uncover the next, as when a single value becomes a list.
  while (!parsed.success && parsed.error.issues.filter(mend).length > 0) parsed = schema.safeParse(data);
  for (const word of keywordsIn(data)) if (word !== word.toLowerCase()) report('keyword-case', `"${word}"`);
  if (hasMisreadPage(given)) report('page-text');
  return parsed.success ? { ok: true, value: parsed.data } : validate(schema, placedAt(data, place));

  function mend(issue: SchemaIssue): boolean {
    const { path } = issue;
    const value = valueAt(data, path);
    if (issue.code === 'unrecognized_keys' && isRecord(value)) {
      const known = knownKeys(schema, path);
      for (const key of issue.keys) {
        const meant = known.find((each) => each === key.toLowerCase() && !Object.hasOwn(value, each));
        if (meant) setEntry(value, meant, value[key]);
        else warn(`the unknown key "${formatKeys([...path, key])}" is ignored${didYouMean(key, known)}`);
        Reflect.deleteProperty(value, key);
      }
      return true;
    }
    const meant = issue.code === 'invalid_type' ? converted(value, issue.expected) : undefined;
    const [parent, key] = [valueAt(data, path.slice(0, -1)), path.at(-1)];
    if (meant === undefined || key === undefined || typeof parent !== 'object' || !parent) return false;
    setEntry(parent, key, meant);
    return true;
  }
}

function converted(value: unknown, expected: string): unknown {
  if (value === undefined || value === null) return undefined;
  const isNumber = typeof value === 'number' || typeof value === 'bigint' || value instanceof Decimal;
  if (expected === 'array') return isRecord(value) && Object.keys(value).length === 0 ? [] : [value];
  if (expected === 'boolean' && isNumber) return Number(String(value)) !== 0;
  if (expected === 'boolean')
    return typeof value === 'string' && /^[01tf]$/i.test(value) ? /[1t]/i.test(value) : undefined;
  if (expected !== 'int' && expected !== 'number') return undefined;
  if (typeof value === 'boolean') return Number(value);
  if (typeof value === 'string')
    return goInteger.test(value) ? Number(value.replace(/[+_]/g, '')) : undefined;
  const whole = isNumber ? Math.trunc(Number(String(value))) : undefined;
  return Number.isSafeInteger(whole) && whole !== value ? whole : undefined;
}

/** Rill reads an empty limit as 0, and digits after a leading zero as octal. */
function hasMisreadPage(query: unknown): boolean {
  const [limit, offset] = [valueAt(query, ['limit']), valueAt(query, ['offset'])];
  return (
    limit === '' ||
    [limit, offset].some((each) => typeof each === 'string' && /^0+([89]|[1-9]\d+)$/.test(each))
  );
}

/** The operators and grains in a query. A filter's values are not searched. */
function keywordsIn(data: unknown): string[] {
  if (typeof data !== 'object' || data === null) return [];
  return Object.entries(data).flatMap(([key, value]) => {
    if (typeof value === 'string') return ['op', 'grain', 'round_to_grain'].includes(key) ? value : [];
    return key === 'val' ? [] : keywordsIn(value);
  });
}

function copyOf(data: unknown): unknown {
  if (Array.isArray(data)) return data.map(copyOf);
  if (!isRecord(data)) return data;
  return Object.fromEntries(Object.entries(data).map(([key, value]) => [key, copyOf(value)]));
}
