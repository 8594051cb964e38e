import { expect, test } from 'vitest';
import { readFiles } from '../testing/read-files.ts';

const read = (yaml) => readFiles({ 'models/m.yaml': yaml });

test('reads every part of a model', async () => {
  const project = await read(`
incremental: true
change_mode: patch
timeout: 90
pre_exec: SET x = '{{ .env.x }}'
sql: FROM '{{ .partition.uri }}' WHERE k = '{{ .env.a.b }}'
create_secrets_from_connectors: lake
partitions: {glob: 's3://b/*.parquet', connector: lake}
partitions_concurrency: 4
refresh: {cron: '0 * * * *', time_zone: europe/berlin, run_in_dev: yes}
retry: {attempts: 5, delay: 1m30s, if_error_matches: [(?i)busy]}
stage: {connector: lake, path: s3://b/stage}
tests: [{name: positive, assert: n > 0}]
output: {connector: clickhouse, type: table, incremental_strategy: merge, unique_key: id, ttl: t + 1}`);
  expect(project.model('m')).toMatchObject({
    materialize: true,
    changeMode: 'patch',
    timeoutMs: 90_000,
    variables: ['a.b', 'x'],
    input: { connector: 'duckdb', createSecretsFromConnectors: ['lake'], properties: {} },
    partitions: { resolver: 'glob', properties: { path: 's3://b/*.parquet', connector: 'lake' } },
    partitionsWatermark: 'updated_on',
    partitionsConcurrency: 4,
    refresh: { cron: '0 * * * *', timeZone: 'Europe/Berlin', runInDev: true, refUpdate: true },
    retry: { attempts: 5, delayMs: 90_000, exponentialBackoff: true, ifErrorMatches: ['(?i)busy'] },
    stage: { connector: 'lake', properties: { path: 's3://b/stage' } },
    tests: [{ name: 'positive', assert: { text: 'n > 0' } }],
    output: { table: 'm', type: 'TABLE', incrementalStrategy: 'merge', uniqueKey: ['id'] },
  });
});

test("passes a connector's own keys through", async () => {
  const known = await read('connector: s3\nuri: s3://b/*\nglob.page_size: 10\nglob: {max_total_size: 5}');
  expect(known.model('m').input.properties).toEqual({
    uri: 's3://b/*',
    glob: { page_size: 10, max_total_size: 5 },
  });
  const unknown = await read('connector: salesforce\nsoql: SELECT Id FROM Account');
  expect(unknown.model('m').input.properties).toEqual({ soql: 'SELECT Id FROM Account' });
});

test('takes settings from configure, and over those from comments', async () => {
  const project = await readFiles({
    'a.sql': `-- @output.connector: clickhouse
-- @refresh.cron: * * * * *
-- @name: b
-- @author: Ada
-- @timeout: 1h
{{ configure "timeout" "2h" }}{{ configure "materialize" true }}SELECT 1`,
  });
  expect(project.model('b')).toMatchObject({
    materialize: true,
    timeoutMs: 3_600_000,
    output: { connector: 'clickhouse' },
    refresh: { cron: '* * * * *' },
  });
  expect((await readFiles({ 'a.sql': 'SELECT 1\n-- @materialise: true' })).notes).toEqual([
    'a.sql:2: unknown key "materialise"; did you mean "materialize"?',
  ]);
});

test('a template that fails on blank data fails the file, unless templating is off', async () => {
  const sql = "sql: |\n  SELECT\n  '{{ upper .env.x }}'";
  expect((await read(sql)).problems).toEqual([expect.stringContaining('models/m.yaml:3: ')]);
  expect((await read(`${sql}\nparser: {templating: false}`)).model('m').input.templating).toBe(false);
});

test("collects all of a file's problems", async () => {
  const { problems } = await read(`sql: SELECT 1
materialise: true
change_mode: patch
refresh: {cron: daily}
retry: {if_error_matches: ['(']}
state: {sql: SELECT 1, metrics_sql: SELECT 2}
output: {incremental_strategy: merge}
tests: [{name: t}]
partitions: {sq: x}`);
  expect(problems.map((problem) => problem.replace('models/m.yaml:', ''))).toEqual([
    '3: "change_mode: patch" needs "incremental: true"',
    '4: "refresh.cron": "daily" is not a cron schedule, such as "0 6 * * *"',
    '6: "metrics_sql" cannot stand beside "sql"; keep one',
    '7: the merge strategy needs "unique_key": the columns that identify a row',
    '8: a test needs "assert" or "sql"',
    '9: unknown key "sq" in "partitions"; did you mean "sql"?',
  ]);
});

test.each([
  ['{every: P1DT6H}', { everyMs: 108_000_000 }],
  [
    '{cron: "CRON_TZ=Asia/Tokyo 5/15 6 ? * mon", time_zone: Local}',
    { cron: '5-59/15 6 * * mon', timeZone: 'Asia/Tokyo' },
  ],
  ['{cron: "@every 90s"}', { cron: undefined, everyMs: 90_000 }],
  ['{cron: never, disable: true}', { cron: undefined, disable: true }],
])('reads the schedule %s', async (refresh, expected) => {
  expect((await read(`sql: SELECT 1\nrefresh: ${refresh}`)).model('m').refresh).toMatchObject(expected);
});

test('a model needs something to read', async () => {
  expect((await readFiles({ 'a.sql': ' \n' })).problems).toEqual([expect.stringContaining('needs "sql"')]);
});
