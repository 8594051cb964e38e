import { z } from 'zod';
import { SluiceError } from '../../base/errors.ts';
import type { Api, ProjectDefinition } from '../../project/resources.ts';
import { validatorOf } from '../../resolvers/api/arguments.ts';
import { isRecord, toJson, type Value } from '../../base/values/result.ts';
import {
  builtInDescriptions,
  commonComponents,
  type ApiDescription,
  type OpenApiObject,
  responsesOf,
} from './common-parts.ts';
import { allOf } from '../../project/lookup.ts';

export const apiPath = '/v1/instances/default/api';

/** The older way to describe arguments: OpenAPI's own parameter objects. */
const parametersSchema = z.array(
  z.object({
    name: z.string(),
    in: z.literal('query').default('query'),
    description: z.string().optional(),
    required: z.boolean().optional(),
    deprecated: z.boolean().optional(),
    schema: z.record(z.string(), z.unknown()).default({}),
  }),
);

/** The OpenAPI 3.1 document, with the authors' own JSON Schemas. An API with a faulty `openapi` has only its name. */
export function openApiDocument(project: ProjectDefinition): string {
  const own = allOf(project, 'api').map((api) => {
    const description = describe(api);
    return description instanceof SluiceError ? { name: api.name } : description;
  });
  const isReplaced = ({ name }: ApiDescription) => own.some((each) => each.name.toLowerCase() === name);
  const schemas = new Map<string, unknown>();
  const paths = [...own, ...builtInDescriptions.filter((each) => !isReplaced(each))].map((description) => {
    let id = description.name.replace(/\W/g, '_');
    while (schemas.has(`${id}_arguments`)) id += '_';
    const path = `${apiPath}/${encodeURIComponent(description.name)}`;
    return [path, pathItem(description, id, schemas)] as const;
  });
  return toJson({
    openapi: '3.1.0',
    info: { title: 'Custom APIs', version: '1' },
    servers: [{ url: '/' }],
    security: [{ token: [] }, {}],
    paths: Object.fromEntries(paths),
    components: { ...commonComponents, schemas: Object.fromEntries(schemas) },
  } as Value);
}

export function openApiProblems(project: ProjectDefinition): SluiceError[] {
  return allOf(project, 'api')
    .map(describe)
    .filter((each) => each instanceof SluiceError);
}

function describe(api: Api): ApiDescription | SluiceError {
  const { name, place, openapi = {} } = api;
  const fault = (message: string) => new SluiceError('project', `api "${name}": ${message}`, { place });
  if (name === 'openapi') return fault("its name is the route of the project's OpenAPI document");
  const parameters = parametersSchema.safeParse(openapi['parameters'] ?? []);
  if (!parameters.success)
    return fault('openapi.parameters must be a list of query parameters, each with a name');
  try {
    validatorOf(api, 'request_schema');
    validatorOf(api, 'response_schema');
  } catch (error) {
    if (error instanceof SluiceError) return error;
    throw error;
  }
  const text = (value: unknown) => (typeof value === 'string' ? value : undefined);
  const mapping = (value: unknown) => (isRecord(value) ? value : undefined);
  return {
    name,
    summary: text(openapi['summary']),
    description: text(openapi['description']),
    parameters: parameters.data,
    request: mapping(openapi['request_schema']),
    row: mapping(openapi['response_schema']),
  };
}

/** Adds the API's schemas to `schemas`, and refers to them there. */
function pathItem(api: ApiDescription, id: string, schemas: Map<string, unknown>): OpenApiObject {
  const add = (
    key: string,
    { $schema: _dialect, $id: _base, ...schema }: OpenApiObject = { type: 'object' },
  ) => {
    const $ref = `#/components/schemas/${key}`;
    const rebased = rebase(schema, $ref) as OpenApiObject;
    schemas.set(key, rebased);
    return [{ $ref }, rebased] as const;
  };
  const [body, request] = add(`${id}_arguments`, api.request);
  const [row] = add(`${id}_row`, api.row);
  const required = [request['required']].flat().filter((name) => typeof name === 'string');
  const properties = Object.entries(isRecord(request['properties']) ? request['properties'] : {});

  const format = { $ref: '#/components/parameters/format' };
  const inQuery = new Map<string, unknown>([
    ...properties.flatMap(([name, schema]) => {
      const { type, description } = isRecord(schema) ? schema : {};
      // A query string carries only text.
      if (type === 'object' || type === 'array') return [];
      const parameter = { name, in: 'query', required: required.includes(name), description, schema };
      return [[name, defined(parameter)] as const];
    }),
    ...(api.parameters ?? []).map((parameter) => [parameter.name, parameter] as const),
    ['format', format],
  ]);
  const common = defined({ summary: api.summary, description: api.description, responses: responsesOf(row) });
  const requestBody = { required: required.length > 0, content: { 'application/json': { schema: body } } };
  return {
    get: { operationId: `get_${id}`, ...common, parameters: [...inQuery.values()] },
    post: { operationId: `post_${id}`, ...common, parameters: [format], requestBody },
  };
}

/** Rewrites a schema's references to its own parts, such as `#/$defs/city`, to start from `base`. */
function rebase(schema: unknown, base: string): unknown {
  if (Array.isArray(schema)) return schema.map((item) => rebase(item, base));
  if (!isRecord(schema)) return schema;
  const entries = Object.entries(schema).map(([key, value]) => {
    const isLocal = key === '$ref' && typeof value === 'string' && /^#(\/|$)/.test(value);
    return [key, isLocal ? base + value.slice(1) : rebase(value, base)] as const;
  });
  return Object.fromEntries(entries);
}

function defined(mapping: OpenApiObject): OpenApiObject {
  return Object.fromEntries(Object.entries(mapping).filter(([, value]) => value !== undefined));
}
