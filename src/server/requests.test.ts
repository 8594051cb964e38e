import { describe, expect, test } from 'vitest';
import { engines } from '../../testing/models/project.ts';
import { ok, refusal, serve, sqlApi } from '../../testing/serve.ts';

const loans = `SELECT 'harbour' AS branch, 'crime' AS genre, 1 AS fee
  UNION ALL SELECT 'harbour', 'poetry', 2 UNION ALL SELECT 'hill', 'crime', 4`;

const library = {
  'loans.sql': loans,
  'search.yaml': sqlApi(`SELECT fee FROM loans WHERE true
    {{ if hasKey .args "branch" }} AND branch = '{{ .args.branch }}' {{ end }}
    {{ if hasKey .args "genre" }} AND genre = '{{ .args.genre }}' {{ end }}
    ORDER BY fee LIMIT {{ default 25 .args.limit }} OFFSET {{ default 0 .args.offset }}`),
};
const fees = (...numbers) => ok(numbers.map((fee) => ({ fee })));

describe.each(engines)('on %s', (engine) => {
  test('arguments come from the query string, the body, or the one over the other', async () => {
    const { get, post } = await serve(library, { engine });
    expect(await get('search')).toEqual(fees(1, 2, 4));
    expect(await get('search?branch=harbour')).toEqual(fees(1, 2));
    expect(await get('search?branch=harbour&genre=poetry')).toEqual(fees(2));
    expect(await get('search?offset=2')).toEqual(fees(4));
    expect(await get('search?limit=1&offset=1')).toEqual(fees(2));
    expect(await get('search?branch=hill&branch=harbour')).toEqual(fees(4));
    const asJson = { headers: { 'content-type': 'application/json' } };
    expect(await post('search', { branch: 'hill' }, asJson)).toEqual(fees(4));
    expect(await post('search?branch=harbour', { branch: 'hill', genre: 'crime' })).toEqual(fees(1));
    expect(await post('search', '')).toEqual(fees(1, 2, 4));
    expect(await get('/v1/organizations/town/projects/library/runtime/api/search?limit=1')).toEqual(fees(1));
  });

  test('50 callers at once each get their own rows', async () => {
    const range =
      engine === 'duckdb' ? 'SELECT range AS number FROM range(500)' : 'SELECT * FROM numbers(500)';
    const { get, call, as } = await serve(
      {
        'orders.sql': `-- @materialize: true\nSELECT 't' || CAST(number % 50 AS VARCHAR) AS tenant, number AS amount FROM (${range})`,
        'sales.yaml': {
          type: 'metrics_view',
          model: 'orders',
          dimensions: [{ column: 'tenant' }],
          measures: [{ name: 'revenue', expression: 'sum(amount)' }],
          security: { access: "'{{ .user.tenant }}' LIKE 't%'", row_filter: "tenant = '{{ .user.tenant }}'" },
        },
        'by_view.yaml': { type: 'api', metrics_sql: 'SELECT tenant, revenue FROM sales' },
        'by_sql.yaml': sqlApi(
          "SELECT tenant, sum(amount) AS revenue FROM orders WHERE tenant = '{{ .user.tenant }}' GROUP BY tenant",
        ),
      },
      { engine },
    );
    const callers = Array.from({ length: 50 }, async (_, number) => {
      const [tenant, revenue] = [`t${number}`, 2250 + 10 * number];
      const token = await as({ tenant });
      for (const api of ['by_view', 'by_sql', 'by_view']) {
        expect(await get(api, token)).toEqual(ok([{ tenant, revenue }]));
      }
      expect(await (await call('by_view?format=csv', token)).text()).toBe(
        `tenant,revenue\r\n${tenant},${revenue}\r\n`,
      );
    });
    await Promise.all(callers);
  });
});

test('a reply keeps every digit and the order of its columns, and is not for caches', async () => {
  const sql = `SELECT 9007199254740993 AS z, 0.1234567890123456789::DECIMAL(30,19) AS "1", [{'é': NULL}] AS "a""b"`;
  const { call } = await serve({
    'a.yaml': sqlApi(sql),
    'årlig rapport.yaml': sqlApi('SELECT 1 WHERE false'),
  });
  const response = await call('a');
  expect(await response.text()).toBe(
    '[{"z":9007199254740993,"1":0.1234567890123456789,"a\\"b":[{"é":null}]}]',
  );
  expect(Object.fromEntries(response.headers)).toMatchObject({
    'content-type': 'application/json',
    'cache-control': 'no-store',
  });
  expect(await (await call('årlig rapport')).text()).toBe('[]');
  expect((await call('a', { method: 'HEAD' })).status).toBe(200);
});

test('each kind of failure has its status and its cause', async () => {
  const { get, post, as } = await serve({
    ...library,
    'staff.yaml': sqlApi('SELECT 1 AS n', { security: { access: '{{ .user.admin }}' } }),
    'day.yaml': sqlApi("SELECT '{{ .args.day }}'::DATE"),
    'broken.yaml': 'type: api\nsql: "{{ end }}"',
    'ping.yaml': { type: 'api', api: 'pong' },
    'pong.yaml': { type: 'api', union: [{ api: 'ping' }] },
  });
  expect(await get('serch')).toEqual(refusal(404, 'did you mean "search"?'));
  expect(await get('/v1/instances/other/api/search')).toEqual(refusal(404, 'no such route'));
  expect(await get('%E0%A4%A')).toEqual(refusal(404, 'not found'));
  expect(await get('search', { method: 'DELETE' })).toEqual(await get('search'));
  expect(await get('search?limit=1;DROP')).toEqual(refusal(400, 'would change the shape of the SQL'));
  expect(await get('day?day=soon')).toEqual(refusal(400, 'soon'));
  expect(await get('search?format=pdf')).toEqual(refusal(400, 'json, csv, xlsx, parquet'));
  expect(await post('search', '{"a":')).toEqual(refusal(400, 'not JSON'));
  expect(await post('search', [1])).toEqual(refusal(400, 'a JSON object'));
  expect(await get('search', { method: 'POST', body: Buffer.from('{"a":"\xff"}', 'latin1') })).toEqual(
    refusal(400, 'not JSON'),
  );
  expect(await get('staff', await as({ admin: false }))).toEqual(refusal(403, 'action not allowed'));
  expect(await get('staff', await as({ admin: true }))).toEqual(ok([{ n: 1 }]));
  expect(await get('sql?sql=SELECT 1')).toEqual(refusal(403, 'only an admin'));
  expect(await get('sql?sql=SELECT fee FROM loans ORDER BY 1&limit=1', await as({ admin: true }))).toEqual(
    fees(1),
  );
  expect(await get('broken')).toMatchObject({ status: 500, body: { at: 'broken.yaml:2' } });
  expect(await get('ping')).toEqual(refusal(500, 'cycle: ping -> pong -> ping'));
});

test('a value in the query string is checked as the type it spells', async () => {
  const request_schema = {
    required: ['code'],
    properties: {
      code: { type: 'string', pattern: '^\\d+$' },
      size: { $ref: '#/$defs/size' },
      open: { type: 'boolean' },
      day: { type: 'string', format: 'date' },
      floor: { enum: [1, 2] },
    },
    $defs: { size: { type: 'integer', maximum: 9 } },
  };
  const { get, post } = await serve({
    'a.yaml': sqlApi("SELECT '{{ .args.code }}' AS code", { openapi: { request_schema } }),
  });
  expect(await get('a?code=007&size=9&open=true&day=2024-02-29&floor=2')).toEqual(ok([{ code: '007' }]));
  expect(await get('a')).toEqual(refusal(400, 'argument "code" is required'));
  expect(await get('a?code=x')).toEqual(refusal(400, 'argument "code" must match'));
  expect(await get('a?code=1&size=10')).toEqual(refusal(400, 'argument "size" must be <= 9'));
  expect(await get('a?code=1&size=1.5')).toEqual(refusal(400, 'argument "size" must be integer'));
  expect(await get('a?code=1&open=yes')).toEqual(refusal(400, 'argument "open" must be boolean'));
  expect(await get('a?code=1&day=2023-02-29')).toEqual(refusal(400, 'argument "day" must match format'));
  expect(await post('a', { code: 1 })).toEqual(refusal(400, 'argument "code" must be string'));
});

test("neither the log nor a policy's failure gives a secret away", async () => {
  const { get, post, as, lines } = await serve({
    ...library,
    '.env': 'door=open-sesame',
    'door.yaml': sqlApi('SELECT 1', { security: { access: "'{{ .env.door }}' = '' OR {{ .user.admin }}" } }),
  });
  const token = await as({ email: 'hidden-address' });
  await get("search?branch=hidden-'branch", token);
  await get("search?branch=hidden-'again", token);
  await post('search', { limit: 'hidden body' });
  await get('search', { headers: { authorization: 'Bearer hidden-token' } });
  const denial = await get('door');
  expect(denial).toEqual(refusal(403, 'action not allowed'));

  const log = lines.join('\n');
  expect(log + JSON.stringify(denial)).not.toMatch(/hidden|sesame|eyJ/);
  expect(log).toMatch(/Z GET \/v1\/instances\/default\/api\/search 200 \d+ms$/m);
  expect(log).toMatch(/Z POST \/v1\/instances\/default\/api\/search 400 \d+ms request at search.yaml:\d+$/m);
  expect(log).toMatch(/ 401 \d+ms the token is not a JWT/);
  // Once for each of the two places, however many requests meet them.
  expect(log.match(/warning: search.yaml:\d+: Rill would paste .* open to SQL injection/g)).toHaveLength(2);
});

test("an engine's refusal is placed at the query of the innermost API", async () => {
  const { get } = await serve({
    'inner.yaml': 'type: api\n\nsql: SELECT absent',
    'outer.yaml': 'type: api\napi: inner',
  });
  for (const path of ['inner', 'outer', 'outer?format=csv'])
    expect(await get(path)).toMatchObject({ status: 400, body: { at: 'inner.yaml:3' } });
});
