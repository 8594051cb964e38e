import { expect, test } from 'vitest';
import { readFiles } from '../testing/read-files.ts';

const read = (yaml) => readFiles({ 'a.yaml': `type: api\n${yaml}` });

test.each([
  ['sql: SELECT 1\nconnector: pg', 'sql', { sql: 'SELECT 1', connector: 'pg' }],
  ['metrics_sql: SELECT a FROM v', 'metrics_sql', { sql: 'SELECT a FROM v' }],
  ['metrics: {metrics_view: v, limit: 5}', 'metrics', { metrics_view: 'v', limit: 5 }],
  ['api: other\nargs: {n: 1}', 'api', { api: 'other', args: { n: 1 } }],
  ['glob: {path: s3://b/*, last: 2, start: 01}', 'glob', { path: 's3://b/*', last: 2, start: '01' }],
  ['resource_status: {where_error: true}', 'resource_status', { where_error: true }],
  ['dbview: orders', 'dbview', { dbview: 'orders' }],
  [
    'union: [{sql: SELECT 1}, {name: text, properties: {text: hi}}]',
    'union',
    {
      resolvers: [
        { name: 'sql', properties: { sql: 'SELECT 1' } },
        { name: 'text', properties: { text: 'hi' } },
      ],
    },
  ],
])('reads %j', async (yaml, resolver, properties) => {
  const { call } = (await read(yaml)).api('a');
  expect([call.resolver, call.properties]).toEqual([resolver, properties]);
});

test('knows its tables, security and the place of its SQL', async () => {
  const api = (
    await read(
      'sql: |\n  FROM a\n  {{ if .args.more }}, b{{ end }}\nskip_nested_security: true\nsecurity: {access: true}',
    )
  ).api('a');
  expect(api).toMatchObject({ reads: ['a', 'b'], skipNestedSecurity: true, security: [{ type: 'access' }] });
  expect(api.call.texts!.sql.placeAt(8).line).toBe(4);
});

test.each([
  ['description: nothing', 'a.yaml:1: one of sql, metrics_sql, metrics, api, glob'],
  ['sql: x\napi: y', 'a.yaml:3: "api" cannot stand beside "sql"'],
  ['metric_sql: x', 'a.yaml:2: unknown key "metric_sql"; did you mean "metrics_sql"?'],
  ['sql: x\nsecurity:\n  row_filter: y', `a.yaml:4: an API's "security" takes "access" only`],
  ['metrics_sql: "{{ end }}"', 'a.yaml:2: '],
])('refuses %j', async (yaml, message) => {
  expect((await read(yaml)).problems).toEqual([expect.stringContaining(message)]);
});

test.each([
  'dbview: orders',
  'glob: data/*.csv',
  'metrics: {dimensions: [{name: t, compute: {time_floor: {dimension: t, grain: auto}}}]}',
])('warns that Rill lacks %j', async (yaml) => {
  expect((await read(yaml)).notes).toEqual([expect.stringMatching(/^a.yaml:2: Rill.*\]$/)]);
});

test('a template that fails only for want of arguments is a warning, and any other failure an error', async () => {
  const api = (field: string) => `type: api\nsql: SELECT '{{ lower ${field} }}'`;
  const project = await readFiles({ 'a.yaml': api('.args.x'), 'b.yaml': api('.env.x') });
  expect(project.notes).toEqual([expect.stringMatching(/^a.yaml:2: .*\[blank-arguments\]$/)]);
  expect(project.problems).toEqual([expect.stringMatching(/^b.yaml:2: .*first runs with blank data/)]);
});
