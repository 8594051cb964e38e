import { isRecord } from '../../../src/base/index.ts';
import { allOf, callsOf, formatInstant, templateMentions, templatesOf } from '../../../src/index.ts';
import type { Api, Mention } from '../../../src/index.ts';
import { strftime } from '../4-fixtures/table-rows.ts';
import { isTime } from '../2-analysis/infer-kind.ts';
import { dayMs, startOfDay } from '../days.ts';
import { fieldValues } from '../3-rows/generate-rows.ts';
import { withCalledApis, isOptionalArgument } from '../2-analysis/analyze-apis.ts';
import type { ValueCondition } from '../2-analysis/conditions.ts';
import type { SqlScalar } from '../2-analysis/source-table.ts';
import { builtValues, comparisonOf } from './built-values.ts';
import type { GeneratorContext } from './generated-test.ts';

type Mapping = Readonly<Record<string, unknown>>;

export interface ApiArgument {
  readonly name: string;
  readonly isRequired: boolean;
  /** For values that come from the data, the n-th value of every argument comes from the same row. */
  readonly values: readonly unknown[];
  readonly isFromData: boolean;
  /** The values that the built project has for it, to try if the others find nothing. */
  readonly builtValues: readonly unknown[];
}

const byName: readonly (readonly [RegExp, string | number])[] = [
  [/offset|skip/i, 0],
  [/limit|size|top|count|^n$/i, 10],
  [/days|hours|weeks|months/i, 30],
  [/^page|^min|threshold/i, 1],
  [/dir|^order$/i, 'DESC'],
  [/grain|period|interval|bucket/i, 'day'],
  [/range/i, 'P30D'],
  [/zone/i, 'UTC'],
];

/** The arguments that an API's templates read or its schema names, less those that it fixes itself. */
export async function argumentsOf(api: Api, context: GeneratorContext): Promise<ApiArgument[]> {
  const apis = withCalledApis(api, context.project);
  const fixed = apis.flatMap(callsOf).flatMap(({ properties }) => Object.keys(mappingOf(properties.args)));
  const mentions = apis
    .flatMap(templatesOf)
    .flatMap(templateMentions)
    .filter(({ root }) => root === 'args');
  const schemas = apis.map(({ openapi }) => mappingOf(openapi?.request_schema));
  const required = schemas
    .flatMap((schema) => [schema.required].flat())
    .filter((name) => typeof name === 'string');

  const names = [...new Set([...required, ...mentions.map(({ name }) => name)])].filter(
    (name) => !fixed.includes(name),
  );
  const sql = apis
    .flatMap(templatesOf)
    .map(({ text }) => text)
    .join('\n');
  const built = await builtValues(names, sql, context);
  return names.map((name) => {
    const own = mentions.filter((mention) => mention.name === name);
    const schema = schemas.map((each) => mappingOf(each.properties)[name]).find(isRecord) ?? {};
    const isList = schema.type === 'array' || own.some((mention) => mention.isList);
    const item = isList ? mappingOf(schema.items) : schema;
    const test = context.analysis.args.get(api.name)?.get(name);
    const fromData = test && !item.enum ? valuesFromData(test, item, context) : [];
    const values =
      [fromData, stated(item, own), built.get(name) ?? []].find(({ length }) => length > 0) ??
      guesses(name, item, sql, context);
    const asWritten = (value: unknown) => (isList ? [asType(value, item.type)] : asType(value, item.type));
    return {
      name,
      isRequired: required.includes(name) || !own.some(isOptionalArgument),
      values: values.map(asWritten),
      builtValues: (built.get(name) ?? []).map(asWritten),
      isFromData: fromData.length > 0,
    };
  });
}

function mappingOf(value: unknown): Mapping {
  return isRecord(value) ? value : {};
}

function valuesFromData(
  { field, operator }: ValueCondition,
  schema: Mapping,
  { generated }: GeneratorContext,
): SqlScalar[] {
  const { kind, values } = fieldValues(field, generated);
  const direction = operator.startsWith('<') ? 1 : operator === '>' ? -1 : 0;
  return values.flatMap((value, at) => {
    const found = value ?? values.slice(at).find((each) => each !== null);
    if (found == null) return [];
    if (typeof found !== 'number') return found;
    if (!isTime(kind)) return found + direction;
    const day = startOfDay(found) + (direction > 0 ? 2 : direction) * dayMs;
    return schema.format === 'date-time' ? formatInstant(day) : strftime(day, '%F');
  });
}

/** The values that the API's schema or its template names. */
function stated(schema: Mapping, mentions: readonly Mention[]): unknown[] {
  const { example, examples, minimum } = schema;
  return [
    ...[example, examples, schema.enum, schema.default, minimum || undefined].flat(),
    ...mentions.flatMap(({ literals }) => literals),
    ...mentions.map(({ fallback }) => fallback || undefined),
  ].filter((value) => value !== undefined);
}

function guesses(
  name: string,
  schema: Mapping,
  sql: string,
  { generated, project }: GeneratorContext,
): unknown[] {
  const usual = schema.type === 'boolean' ? true : byName.find(([names]) => names.test(name))?.[1];
  if (usual !== undefined) return [usual];
  const dates = /date|start|from|since/i.test(name) ? ['2025-01-01'] : [];
  if (comparisonOf(name, sql)) {
    const outcomesOfCases = [...sql.matchAll(/\b(?:THEN|ELSE)\s+'([^'{]+)'/gi)].map(([, text]) => text);
    return [...dates, ...outcomesOfCases, 1];
  }
  // An argument with no other clue often names a column.
  const columns = [
    ...allOf(project, 'metrics_view').flatMap(({ dimensions, measures }) => [...dimensions, ...measures]),
    ...generated.domains.values(),
  ].map((field) => field.name);
  return [...dates, ...new Set(columns), 1];
}

function asType(value: unknown, type: unknown): unknown {
  if (type === 'string') return String(value);
  if ((type !== 'integer' && type !== 'number') || Number.isNaN(Number(value))) return value;
  return type === 'integer' ? Math.round(Number(value)) : Number(value);
}
