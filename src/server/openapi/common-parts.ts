// The parts of the OpenAPI document that are the same in every project.
import { exportFormats } from '../exports/export.ts';

export type OpenApiObject = Readonly<Record<string, unknown>>;

export interface ApiDescription {
  readonly name: string;
  readonly summary?: string | undefined;
  readonly description?: string | undefined;
  readonly parameters?: readonly { readonly name: string }[] | undefined;
  readonly request?: OpenApiObject | undefined;
  readonly row?: OpenApiObject | undefined;
}

const text = { type: 'string' };
const count = { type: 'integer', minimum: 0 };
const object = { type: 'object' };
const objects = { type: 'array', items: object };

export const builtInDescriptions: readonly ApiDescription[] = [
  {
    name: 'metrics',
    summary: "Run a metrics query under the view's policy",
    request: {
      type: 'object',
      required: ['metrics_view'],
      properties: {
        metrics_view: text,
        dimensions: objects,
        measures: objects,
        where: object,
        having: object,
        time_range: object,
        comparison_time_range: object,
        time_zone: text,
        sort: objects,
        limit: count,
        offset: count,
      },
    },
  },
  {
    name: 'metrics-sql',
    summary: "Run Metrics SQL under the view's policy",
    request: { type: 'object', required: ['sql'], properties: { sql: text, time_zone: text } },
  },
  {
    name: 'sql',
    summary: 'Run SQL, as an admin',
    request: { type: 'object', required: ['sql'], properties: { sql: text, connector: text, limit: count } },
  },
];

export const commonComponents = {
  securitySchemes: { token: { type: 'http', scheme: 'bearer', bearerFormat: 'JWT' } },
  parameters: {
    format: {
      name: 'format',
      in: 'query',
      description: 'Any but json gives a file.',
      schema: { type: 'string', enum: ['json', ...exportFormats.keys()] },
    },
  },
  responses: {
    error: {
      description: 'Why there are no rows.',
      content: {
        'application/json': {
          schema: { type: 'object', required: ['error'], properties: { error: text, at: text } },
        },
      },
    },
  },
};

export function responsesOf(row: OpenApiObject): OpenApiObject {
  const files = [...exportFormats.values()].map(({ mediaType }) => [mediaType, {}] as const);
  const content = {
    'application/json': { schema: { type: 'array', items: row } },
    ...Object.fromEntries(files),
  };
  return { 200: { description: 'The rows.', content }, default: { $ref: '#/components/responses/error' } };
}
