// Each row has an API or a call that meets a difference from Rill, and one that just avoids it.
import { expect, test } from 'vitest';
import { readProject } from '../../project/read.ts';
import { open, projectFolder, sandboxOn } from '../../../testing/models/project.ts';
import { serve } from '../../../testing/serve.ts';

const one = { sql: 'SELECT 1 AS n' };
const echo = { sql: "SELECT '{{ .args.v }}' AS v" };
const counted = { metrics_sql: 'SELECT n FROM counts' };
const schema = (property) => ({ ...one, openapi: { request_schema: { properties: { v: property } } } });
const filesWith = (apis) => ({
  'rows.sql': 'SELECT 1 AS id',
  'counts.yaml': { type: 'metrics_view', model: 'rows', measures: [{ name: 'n', expression: 'count(*)' }] },
  ...Object.fromEntries(
    Object.entries(apis).map(([name, api]) => [`apis/${name}.yaml`, { type: 'api', ...api }]),
  ),
});
const fixing = { api: 'echo', args: { v: 'a' } };

test.each([
  [
    'api-policy-ignored',
    { ...one, security: { access: '{{ .user.admin }}' } },
    { ...one, security: { access: true } },
  ],
  ['api-filter-ignored', { ...counted, additional_time_range: { expression: '7D' } }, counted],
  ['api-key-ignored', { ...one, limit: 1 }, one],
  ['nested-skip-ignored', { api: 'skips' }, { api: 'skips', skip_nested_security: true }],
  ['openapi-schema', schema({ exclusiveMinimum: 0 }), schema({ minimum: 1, additionalProperties: false })],
  [
    'api-pivot',
    { sql: 'PIVOT rows ON id USING count(*)' },
    { sql: 'PIVOT rows ON id IN (1) USING count(*)' },
  ],
  ['dbview-api', { dbview: 'top' }, one],
  ['union-member-by-name', { union: [{ name: 'sql', properties: one }] }, { union: [one] }],
  ['union-repeats-api', { union: [{ api: 'echo' }, { api: 'echo' }] }, { union: [{ api: 'echo' }, echo] }],
  ['union-shares-arguments', { union: [fixing, echo] }, { union: [echo, fixing] }],
  ['format-argument', { sql: "SELECT '{{ .args.format }}'" }, echo],
  ['built-in-name', { ...one, name: 'metrics' }, { ...one, name: 'metric' }],
  ['final-semicolon', { sql: 'SELECT 1; -- end' }, { sql: 'SELECT 1;\n' }],
  ['relative-path', { sql: "FROM 'a.csv'" }, { sql: "FROM '/a.csv'" }],
])('the files show %s', async (id, meets, avoids) => {
  const idsOf = async (api) => {
    const folder = projectFolder(filesWith({ echo, skips: { ...counted, skip_nested_security: true }, api }));
    const { warnings, broken } = await readProject(folder, { environment: 'dev' });
    expect(broken).toEqual([]);
    return warnings.flatMap(({ difference, place }) => (difference ? `${place.path} ${difference}` : []));
  };
  expect(await idsOf(meets)).toEqual([`apis/api.yaml ${id}`]);
  expect(await idsOf(avoids)).toEqual([]);
});

test('a call shows what the files cannot', async () => {
  const apis = {
    echo,
    counted,
    checked: schema({ type: 'string' }),
    ragged: { union: [one, { sql: 'SELECT 2 AS m' }] },
    even: { union: [one, one] },
  };
  const { runtime } = await open(projectFolder(filesWith(apis)), { sandbox: sandboxOn('duckdb') });
  const idsOf = async ([api, args, admin = true]) => {
    const ids = [];
    const observer = ({ difference }) => difference && ids.push(difference);
    const claims = { attributes: { admin } };
    await runtime
      .resolve({ resolver: 'api', properties: { api }, args, claims, observer })
      .catch(() => ids.push('fails'));
    return ids.join(' ');
  };
  const select = (value) => ['sql', { sql: `SELECT ${value} AS v` }];
  const metricsSql = { sql: counted.metrics_sql };
  for (const [expected, meets, avoids] of [
    ['caller-value-pasted', ['echo', { v: "o'b" }], ['echo', { v: 'ob' }]],
    ['arguments-unchecked fails', ['checked', { v: 1 }], ['checked', { v: '1' }]],
    ['union-columns', ['ragged'], ['even']],
    ['priority-argument', ['echo', { priority: 'high' }], ['echo', { priority: '2' }]],
    ['priority-argument', ['counted', { priority: '2' }], ['counted', { priority: 2 }]],
    ['built-in-for-admins', ['metrics-sql', metricsSql, false], ['metrics-sql', metricsSql]],
    ['built-in-template', select("'{{ 1 }}'"), select("'{ 1 }'")],
    ['api-key-ignored', ['sql', { ...one, limit: 1 }], ['sql', one]],
    ['number-rounded', select('9007199254740993::HUGEINT'), select('9007199254740993::BIGINT')],
    ['number-rounded', select('[{ a: 12345678901234567.891 }]'), select('[{ a: 1.25 }]')],
    ['value-format', select('0.1::FLOAT'), select('0.5::FLOAT')],
    ['value-format', select("TIME '09:30'"), select('NULL::TIME')],
    ['value-format', select("INTERVAL '1500 microseconds'"), select("INTERVAL '1 second'")],
    ['value-refused', select("'101'::BIT"), select("'101'")],
    ['value-refused', select("TIMESTAMP '10000-01-01'"), select("TIMESTAMP '9999-01-01'")],
  ]) {
    expect([meets, await idsOf(meets), await idsOf(avoids)]).toEqual([meets, expected, '']);
  }
  const { rows } = await runtime.resolve({ resolver: 'sql', properties: { sql: "SELECT 'infinity'::DATE" } });
  expect(rows).toEqual([['5881580-07-11']]);
});

test('a server reports a call with no token only if the answer depends on the caller', async () => {
  const { get, as, lines } = await serve(filesWith({ one, who: { sql: "SELECT '{{ .user.email }}'" } }), {
    engine: 'duckdb',
  });
  await get('one');
  await get('who', await as({ email: 'a@b.example' }));
  expect(lines.join()).not.toContain('[anonymous-is-admin]');
  await get('who');
  expect(lines.join()).toContain('[anonymous-is-admin]');
});
