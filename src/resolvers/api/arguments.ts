import { reportOf } from '../../base/differences/register.ts';
import { Ajv2020, type ErrorObject, type ValidateFunction } from 'ajv/dist/2020.js';
import formats from 'ajv-formats';
import { RE2JS } from 're2js';
import { messageOf, SluiceError } from '../../base/errors.ts';
import type { Observer } from '../../base/events.ts';
import { didYouMean } from '../../base/text/nearest.ts';
import type { Api } from '../../project/resources.ts';
import { isRecord } from '../../base/values/result.ts';

type Mapping = Readonly<Record<string, unknown>>;

const maxProblemsShown = 5;
const validators = new WeakMap<Mapping, ValidateFunction>();

/** RE2 takes linear time, so no argument can make a `pattern` hang the server. */
const regExp = Object.assign(
  (pattern: string) => {
    const compiled = RE2JS.compile(pattern);
    // Ajv tells patterns apart by their text.
    return { test: (text: string) => compiled.matcher(text).find(), toString: () => pattern };
  },
  { code: 'RE2JS' },
);

/** Throws unless the arguments fit the API's `request_schema`. It never changes them. */
export function checkArguments(
  api: Api,
  args: Mapping,
  spelled: readonly string[],
  observer?: Observer,
): void {
  const validate = validatorOf(api, 'request_schema');
  const data = plainJson(args) as Record<string, unknown>;
  const fits = (): boolean => !validate || validate(data);
  if (fits()) return;

  // Only the validator's errors show which type an argument should have, through any `$ref` and `anyOf`.
  for (const error of validate?.errors ?? []) {
    const name = pathOf(error).join('.');
    const value = spelled.includes(name) ? spelledValue(args[name]) : undefined;
    if (value !== undefined && wants(error, value)) data[name] = value;
  }
  if (fits()) return;

  const { place } = api;
  observer?.(reportOf('arguments-unchecked', place));
  const problems = [...new Set(validate?.errors?.map(describe))].slice(0, maxProblemsShown);
  throw new SluiceError('request', `api "${api.name}": ${problems.join('; ')}`, { place });
}

/** Compiles one of an API's schemas, if it has that one. It throws if the schema is not JSON Schema. */
export function validatorOf(
  api: Api,
  key: 'request_schema' | 'response_schema',
): ValidateFunction | undefined {
  const schema = api.openapi?.[key];
  if (schema == null) return undefined;
  try {
    if (!isRecord(schema)) throw new Error('it must be a mapping');
    const validate = validators.get(schema) ?? compile(schema);
    validators.set(schema, validate);
    return validate;
  } catch (error) {
    throw new SluiceError('project', `api "${api.name}": openapi.${key}: ${messageOf(error)}`, {
      place: api.place,
    });
  }
}

function compile({ $schema: _dialect, $async: _async, ...schema }: Mapping): ValidateFunction {
  // Strict mode is off, since OpenAPI adds keywords such as `example`.
  const options = {
    strict: false,
    logger: false,
    allErrors: true,
    verbose: true,
    ownProperties: true,
  } as const;
  const ajv = new Ajv2020({ ...options, code: { regExp } });
  return formats.default(ajv).compile(plainJson(schema) as Mapping);
}

/** A copy in which every number is a `number`, as JSON Schema knows no other. */
function plainJson(data: unknown): unknown {
  return JSON.parse(
    JSON.stringify(data, (_, each: unknown) => (typeof each === 'bigint' ? Number(each) : each)),
  );
}

function spelledValue(text: unknown): number | boolean | undefined {
  if (text === 'true' || text === 'false') return text === 'true';
  const isNumber = typeof text === 'string' && /^-?\d+(\.\d+)?(e[+-]?\d+)?$/i.test(text);
  return isNumber && Number.isFinite(Number(text)) ? Number(text) : undefined;
}

function wants({ keyword, schema }: ErrorObject, value: number | boolean): boolean {
  const options = [schema].flat();
  if (keyword === 'enum' || keyword === 'const') return options.includes(value);
  if (keyword !== 'type') return false;
  return options.includes(typeof value) || (typeof value === 'number' && options.includes('integer'));
}

function pathOf({ instancePath }: ErrorObject): string[] {
  return instancePath
    .split('/')
    .slice(1)
    .map((key) => key.replaceAll('~1', '/').replaceAll('~0', '~'));
}

function describe(error: ErrorObject): string {
  const { missingProperty, additionalProperty } = error.params as Partial<Record<string, string>>;
  const argument = (...inner: string[]) => `argument "${[...pathOf(error), ...inner].join('.')}"`;
  if (missingProperty !== undefined) return `${argument(missingProperty)} is required`;
  if (additionalProperty !== undefined) {
    const known = Object.keys((error.parentSchema?.['properties'] ?? {}) as Mapping);
    return `unknown ${argument(additionalProperty)}${didYouMean(additionalProperty, known)}`;
  }
  const subject = error.instancePath === '' ? 'the arguments' : argument();
  return error.keyword === 'enum'
    ? `${subject} must be one of ${JSON.stringify(error.schema)}`
    : `${subject} ${error.message}`;
}
