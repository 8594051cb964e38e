import type { z } from 'zod';
import { SluiceError } from '../errors.ts';
import { didYouMean } from '../text/nearest.ts';
import { describeIssue, knownKeys, narrowUnion, expectedBy, type SchemaIssue } from './issues.ts';
import {
  formatKeys,
  isScalarValue,
  setEntry,
  valueAt,
  type PropertyPath,
  type Positioned,
} from './positioned.ts';

export type Validated<T> =
  | { readonly ok: true; readonly value: T }
  /** There is at least one error, and they come in the order of their lines. */
  | { readonly ok: false; readonly errors: readonly SluiceError[] };

/**
 * Checks the value at `keys`, and gives every problem as a `project` error with its line.
 *
 * YAML guesses a scalar's type from its look, but the schema knows better. Where it wants text, a number
 * or boolean is the text that was written (`007`, `1.10`, `true`); where it wants a boolean, so are
 * `yes`, `no`, `on` and `off`.
 */
export function validate<T>(schema: z.ZodType<T>, source: Positioned, keys: PropertyPath = []): Validated<T> {
  let data = valueAt(source.data, keys);
  const reread = new Set<string>();
  for (;;) {
    const result = schema.safeParse(data);
    if (result.success) return { ok: true, value: result.data };

    const issues = result.error.issues.flatMap(narrowUnion);
    const before = reread.size;
    const copies = new Set<unknown>();
    for (const issue of issues) {
      const meant = meantValue(issue, valueAt(data, issue.path), source, keys);
      const id = JSON.stringify(issue.path);
      if (meant === undefined || reread.has(id)) continue;
      reread.add(id);
      data = replaced(data, issue.path, meant, copies);
    }
    if (reread.size > before) continue;

    const errors = issues.flatMap((issue) => errorsFor(issue, schema, source, keys));
    return { ok: false, errors: errors.sort((a, b) => (a.place?.line ?? 0) - (b.place?.line ?? 0)) };
  }
}

/** Like `validate`, but throws the first problem. */
export function validated<T>(schema: z.ZodType<T>, source: Positioned, keys: PropertyPath = []): T {
  const result = validate(schema, source, keys);
  if (result.ok) return result.value;
  throw result.errors[0];
}

function meantValue(issue: SchemaIssue, value: unknown, source: Positioned, keys: PropertyPath): unknown {
  const { types } = expectedBy(issue);
  if (typeof value === 'string') {
    if (!types.includes('boolean') || !/^(y|n|yes|no|on|off|true|false)$/i.test(value)) return undefined;
    return /^(y|yes|on|true)$/i.test(value);
  }
  if (!isScalarValue(value) || !types.includes('string')) return undefined;
  return source.textAt([...keys, ...issue.path]).text || String(value);
}

/** Aliases share objects, so each object on the path is copied. `copies` holds those that already are. */
function replaced(data: unknown, keys: PropertyPath, value: unknown, copies: Set<unknown>): unknown {
  const [key, ...rest] = keys;
  if (key === undefined) return value;
  if (typeof data !== 'object' || data === null) return data;
  const copy = copies.has(data) ? data : Array.isArray(data) ? [...(data as unknown[])] : { ...data };
  copies.add(copy);
  setEntry(copy, key, replaced(valueAt(data, [key]), rest, value, copies));
  return copy;
}

function errorsFor(
  issue: SchemaIssue,
  schema: z.ZodType,
  source: Positioned,
  prefix: PropertyPath,
): SluiceError[] {
  const keys = [...prefix, ...issue.path];
  if (issue.code !== 'unrecognized_keys') {
    const message = describeIssue(issue, keys, valueAt(source.data, keys));
    return [new SluiceError('project', message, { place: source.placeOf(keys) })];
  }
  const known = knownKeys(schema, issue.path);
  return issue.keys.map((key) => unknownKey(source, [...keys, key], known));
}

export function unknownKey(source: Positioned, keys: PropertyPath, known: readonly string[]): SluiceError {
  const key = String(keys.at(-1));
  const parent = keys.length > 1 ? ` in "${formatKeys(keys.slice(0, -1))}"` : '';
  // `{expression: round(x, 2)}` ends the value at the comma, and makes a key of the rest.
  const cutAtComma = valueAt(source.data, keys) === null && /[^\w-]/.test(key);
  const hint = cutAtComma ? '; inside { }, text with a comma needs quotes' : didYouMean(key, known);
  return new SluiceError('project', `unknown key "${key}"${parent}${hint}`, { place: source.placeOf(keys) });
}
