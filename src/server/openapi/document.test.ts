import { compileErrors, dereference, validate } from '@readme/openapi-parser';
import { expect, test } from 'vitest';
import { refusal, serve, sqlApi } from '../../../testing/serve.ts';

const described = (openapi) => sqlApi('SELECT 1 AS n', { openapi });
const branch = { type: 'string', enum: ['harbour', 'hill'] };

async function documentOf(get) {
  const { status, body } = await get('openapi');
  expect(status).toBe(200);
  const options = { resolve: { external: false } };
  const verdict = await validate(structuredClone(body), options);
  expect(verdict.valid ? 'valid' : compileErrors(verdict)).toBe('valid');
  const { paths } = await dereference(body, options);
  return Object.fromEntries(Object.entries(paths).map(([path, item]) => [path.split('/').at(-1), item]));
}

test('the document is valid, and says what each API takes and gives', async () => {
  const row = { type: 'object', properties: { lent: { type: 'number', description: 'Books lent' } } };
  const { get } = await serve({
    'ranking.yaml': described({
      summary: 'Rank the branches',
      request_schema: {
        type: 'object',
        required: ['branch'],
        properties: {
          branch: { $ref: '#/$defs/branch' },
          size: { type: 'integer' },
          ids: { type: 'array', items: {} },
        },
        $defs: { branch },
      },
      response_schema: row,
    }),
    'older.yaml': described({
      parameters: [{ name: 'day', in: 'query', required: true, schema: { type: 'string' } }],
    }),
    'a b.yaml': sqlApi('SELECT 1'),
    'a-b.yaml': sqlApi('SELECT 1'),
    'sql.yaml': described({ summary: "The project's own" }),
  });
  const apis = await documentOf(get);
  expect(Object.keys(apis).sort()).toEqual([
    'a%20b',
    'a-b',
    'metrics',
    'metrics-sql',
    'older',
    'ranking',
    'sql',
  ]);
  expect(apis.ranking.get).toMatchObject({
    summary: 'Rank the branches',
    parameters: [
      { name: 'branch', required: true, schema: branch },
      { name: 'size', required: false },
      { name: 'format' },
    ],
    responses: { 200: { content: { 'application/json': { schema: { type: 'array', items: row } } } } },
  });
  expect(apis.ranking.post.requestBody.content['application/json'].schema.properties.branch).toEqual(branch);
  expect(apis.older.get.parameters[0]).toMatchObject({ name: 'day', required: true });
  expect(apis.sql.get.summary).toBe("The project's own");
});

test('a faulty block is reported, and leaves the document valid', async () => {
  const { get, lines, untilHealth } = await serve({
    'typo.yaml': described({ request_schema: { type: 'objcet' } }),
    'dangling.yaml': described({ response_schema: { $ref: '#/$defs/absent' } }),
    'unnamed.yaml': described({ parameters: [{ in: 'query' }] }),
    'openapi.yaml': sqlApi('SELECT 1'),
  });
  await untilHealth({ status: 'degraded', errors: 4 });
  expect(lines.join('\n')).toMatch(/error: typo.yaml:1: api "typo": openapi.request_schema: /);
  expect(await documentOf(get)).toHaveProperty('dangling');
  expect(await get('typo')).toEqual(refusal(500, 'openapi.request_schema'));
});
