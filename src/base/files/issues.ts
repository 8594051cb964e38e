// Reads zod's issues, and puts them in a user's words.
import type { core } from 'zod';
import { didYouMean } from '../text/nearest.ts';
import { formatKeys, isScalarValue, valueAt, type PropertyPath } from './positioned.ts';

export type SchemaIssue = core.$ZodIssue;

/** Replaces a union's issue by those of the alternative that the author most likely meant. */
export function narrowUnion(issue: SchemaIssue): SchemaIssue[] {
  if (issue.code !== 'invalid_union') return [issue];
  const fitting = issue.errors.filter((issues) => !issues.some(isWrongShape));
  const best = fitting.map((issues) => issues.flatMap(narrowUnion)).sort((a, b) => weight(a) - weight(b))[0];
  return best?.map((inner) => ({ ...inner, path: [...issue.path, ...inner.path] })) ?? [issue];
}

function weight(issues: readonly SchemaIssue[]): number {
  return issues.reduce((sum, issue) => sum + (issue.code === 'unrecognized_keys' ? issue.keys.length : 1), 0);
}

function isWrongShape(issue: SchemaIssue): boolean {
  if (issue.path.length > 0) return false;
  if (issue.code === 'invalid_union') return issue.errors.every((issues) => issues.some(isWrongShape));
  return issue.code === 'invalid_type' || issue.code === 'invalid_value';
}

/** What would have been accepted where the issue stands: zod's names of types, and exact values. */
export function expectedBy(issue: SchemaIssue): { types: string[]; values: unknown[] } {
  if (issue.code === 'invalid_type') return { types: [issue.expected], values: [] };
  if (issue.code === 'invalid_value') return { types: [], values: issue.values };
  if (issue.code !== 'invalid_union') return { types: [], values: [] };
  const alternatives = issue.errors.flat().filter(isWrongShape).map(expectedBy);
  const tags = 'options' in issue && Array.isArray(issue.options) ? (issue.options as unknown[]) : [];
  return {
    types: alternatives.flatMap(({ types }) => types),
    values: [...tags, ...alternatives.flatMap(({ values }) => values)],
  };
}

/** The keys that `schema` allows in the mapping at `keys`, which zod leaves out of its issues. */
export function knownKeys(schema: core.$ZodType, keys: PropertyPath): string[] {
  const { def } = (schema as core.$ZodTypes)._zod;
  const [key, ...rest] = keys;
  switch (def.type) {
    case 'object': {
      if (key === undefined) return Object.keys(def.shape);
      const member = (valueAt(def.shape, [key]) as core.$ZodType | undefined) ?? def.catchall;
      return member ? knownKeys(member, rest) : [];
    }
    case 'array':
      return key === undefined ? [] : knownKeys(def.element, rest);
    case 'record':
      if (key !== undefined) return knownKeys(def.valueType, rest);
      return [...(def.keyType._zod.values ?? [])].map(String);
    case 'union':
      return def.options.flatMap((option) => knownKeys(option, keys));
    case 'intersection':
      return [...knownKeys(def.left, keys), ...knownKeys(def.right, keys)];
    case 'pipe':
      return [...knownKeys(def.in, keys), ...knownKeys(def.out, keys)];
    case 'lazy':
      return knownKeys(def.getter(), keys);
    default:
      return 'innerType' in def ? knownKeys(def.innerType, keys) : [];
  }
}

const typeNames: Readonly<Record<string, string>> = {
  string: 'text',
  number: 'a number',
  int: 'a whole number',
  bigint: 'a whole number',
  boolean: 'true or false',
  array: 'a list',
  tuple: 'a list',
  object: 'a mapping',
  record: 'a mapping',
  null: 'empty',
};

/** Describes an issue in a user's words. `keys` name the value, and `value` is what stood there. */
export function describeIssue(issue: SchemaIssue, keys: PropertyPath, value: unknown): string {
  const subject = keys.length === 0 ? 'the file' : `"${formatKeys(keys)}"`;
  if (issue.code === 'custom') return issue.message;
  if (value === undefined) return `${subject} is required`;

  const { types, values } = expectedBy(issue);
  const choices = [
    ...values.filter(isScalarValue).map(String),
    ...types.map((type) => typeNames[type] ?? type),
  ];
  if (choices.length > 0) {
    const hint = typeof value === 'string' ? didYouMean(value, values.map(String)) : quoteHint(value, types);
    return `${subject} must be ${anyOf([...new Set(choices)].filter(Boolean))}, not ${describeValue(value)}${hint}`;
  }
  if (issue.code === 'too_small' && issue.origin !== 'number' && issue.minimum === 1) {
    return `${subject} must not be empty`;
  }
  if (issue.code === 'too_small' && typeof value === 'number') {
    return `${subject} must be ${issue.inclusive ? 'at least' : 'above'} ${issue.minimum}, not ${value}`;
  }
  if (issue.code === 'too_big' && typeof value === 'number') {
    return `${subject} must be ${issue.inclusive ? 'at most' : 'below'} ${issue.maximum}, not ${value}`;
  }
  return `${subject}: ${issue.code === 'invalid_key' ? (issue.issues[0] ?? issue).message : issue.message}`;
}

function quoteHint(value: unknown, types: readonly string[]): string {
  if (!types.includes('string') || types.length > 1 || typeof value !== 'object') return '';
  return value === null ? '' : '; text that holds ": " or starts with a bracket needs quotes';
}

function describeValue(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value.length > 40 ? `${value.slice(0, 40)}…` : value);
  if (isScalarValue(value)) return String(value);
  return value === null ? 'empty' : Array.isArray(value) ? 'a list' : 'a mapping';
}

/** Joins choices as `a, b or c`. */
export function anyOf(choices: readonly string[]): string {
  return choices.length < 2 ? choices.join('') : `${choices.slice(0, -1).join(', ')} or ${choices.at(-1)}`;
}
