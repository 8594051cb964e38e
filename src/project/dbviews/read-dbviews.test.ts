import { expect, test } from 'vitest';
import { readFiles } from '../testing/read-files.ts';

const connections = (...items: string[]) => `connections:\n${items.map((item) => `  - ${item}\n`).join('')}`;
const sources = (...items: string[]) => `sources:\n${items.map((item) => `  - ${item}\n`).join('')}`;

const sound = {
  'connections.yml': connections(
    '{ name: default, uri: "sqlite:///a.db" }',
    '{ name: far, uri: "oracle://h/d" }',
  ),
  'models/sources.yml': sources('name: orders', '{ name: rates, connection: far, load_to_vdl: true }'),
  'models/dbviews/v.sql': 'SELECT *\nFROM {{ source("orders") }}',
};

test('reads views, connections and loaded sources, and nothing else of a Squirrels project', async () => {
  const others = [
    'models/federates/f.sql',
    'models/builds/b.yml',
    'seeds/s.yml',
    'parameters.yml',
    'macros/m.sql',
  ];
  const project = await readFiles({
    ...sound,
    'squirrels.yml': 'project_variables: { name: shop }\ndatasets: []',
    ...Object.fromEntries(others.map((path) => [path, 'a: 1'])),
  });
  expect([project.problems, project.notes]).toEqual([[], []]);
  expect(project.names).toEqual(['connector default', 'connector far', 'model rates', 'dbview v']);
});

test.each([
  [{ 'models/dbviews/v.sql': 'SELECT\n{{ 1 + }}' }, 'models/dbviews/v.sql:2: template: expected a value'],
  [
    { 'models/dbviews/v.sql': '\n{% if false %}{{ ref("order") }}{% endif %}' },
    /v.sql:2: .*did you mean "orders"/,
  ],
  [{ 'models/dbviews/v.sql': '\n\n{{ source("rates") }}' }, /v.sql:3: .*the same connection/],
  [{ 'models/dbviews/v.yml': 'depends_on:\n  - orders\n  - rates' }, /v.yml:3: .*the same connection/],
  [{ 'models/dbviews/v.yml': 'translate_to_duckdb: true' }, /v.sql:2: .*needs "load_to_vdl: true"/],
  [
    { 'models/dbviews/v.yml': '\nconnection: defualt' },
    'v.yml:2: there is no connection "defualt"; did you mean "default"?',
  ],
  [{ 'models/dbviews/v.yml': '\ntranslate_to_duck: true' }, /v.yml:2: .*did you mean "translate_to_duckdb"/],
  [{ 'models/dbviews/v.yml': 'columns:\n  - { name: a, pass_through: 3 }' }, /v.yml:2: .*pass_through/],
  [
    { 'models/dbviews/w.sql': '', 'models/dbviews/w.yml': 'connection: duckdb\ntranslate_to_duckdb: true' },
    /w.yml:2: .*a DuckDB connection/,
  ],
  [
    { 'models/dbviews/w.sql': '', 'models/dbviews/w.yml': 'connection: far\ntranslate_to_duckdb: true' },
    /w.yml:2: .*cannot translate from oracle/,
  ],
  [{ 'models/dbviews/w.yml': 'description: alone' }, /w.yml:1: .*in w.sql/],
  [
    { 'models/dbviews/z/V.sql': '' },
    'z/V.sql:1: the dbview "V" is already defined at models/dbviews/v.sql:1',
  ],
  [
    { 'models/rates.sql': 'SELECT 1' },
    'sources.yml:3: the model "rates" is already defined at models/rates.sql:1',
  ],
  [
    { 'models/sources.yml': sources('name: orders', 'name: Orders') },
    'sources.yml:3: the source "Orders" is already defined',
  ],
  [{ 'models/sources.yml': sources('table: orders') }, 'sources.yml:2: a source needs "name"'],
  [
    { 'models/sources.yml': sources('{ name: orders, load_to_vld: true }') },
    /sources.yml:2: .*did you mean "load_to_vdl"/,
  ],
  [
    {
      'models/sources.yml': sources(
        '{ name: a, update_hints: { increasing_column: n, strictly_increasing: false } }',
      ),
    },
    /sources.yml:2: .*load twice/,
  ],
  [
    { 'connections.yml': connections('{ name: default, uri: "user:hunter2@host" }') },
    /connections.yml:2: (?!.*hunter2).*scheme/,
  ],
  [{ 'connections.yml': connections('name: default') }, 'connections.yml:2: a connection needs "uri"'],
  [{ 'connections.yml': '\n{{ env.A }}' }, 'connections.yml:2: template: env is undefined'],
  [
    { 'squirrels.yml': connections('{ name: far, uri: "sqlite://" }') },
    'connections.yml:3: the connection "far" is already defined at squirrels.yml:2',
  ],
  [{ 'macros/m.sql': '\n{% macro m() %}' }, 'macros/m.sql:2: template: "macro" is never closed'],
  [
    { 'pyconfigs/context.ts': 'export function main(ctx: object) {\n  ctx.a = = 1;\n}' },
    'pyconfigs/context.ts:2: Unexpected token',
  ],
])('reports one problem, at its line: %j', async (files, problem) => {
  expect((await readFiles({ ...sound, ...files })).problems).toEqual([
    typeof problem === 'string' ? expect.stringContaining(problem) : expect.stringMatching(problem),
  ]);
});

test('the context file is checked without being run', async () => {
  expect((await readFiles({ ...sound, 'context.js': 'throw new Error("ran");' })).problems).toEqual([]);
});

test.each([
  ['sqlalchemy', 'sqlite:///{project_path}/data/a.db', 'sqlite', { db: './data/a.db' }],
  ['sqlalchemy', 'sqlite+pysqlite:////srv/a.db?timeout=5', 'sqlite', { db: '/srv/a.db' }],
  ['sqlalchemy', 'sqlite://', 'sqlite', { db: ':memory:' }],
  ['connectorx', 'sqlite:///srv/a.db', 'sqlite', { db: '/srv/a.db' }],
  ['connectorx', 'sqlite:///{project_path}/a.db', 'sqlite', { db: './a.db' }],
  [
    'sqlalchemy',
    'postgresql+psycopg2://u:p@h:5432/d?sslmode=require',
    'postgres',
    { dsn: 'postgres://u:p@h:5432/d?sslmode=require' },
  ],
  ['sqlalchemy', 'mariadb+pymysql://u@h/d', 'mysql', { dsn: 'mysql://u@h/d' }],
  ['sqlalchemy', 'bigquery://shop/sales', 'bigquery', { project_id: 'shop' }],
  ['duckdb', '{project_path}/a.duckdb', 'duckdb', { path: './a.duckdb' }],
])('%s %s', async (type, uri, driver, settings) => {
  const project = await readFiles({
    'connections.yml': connections(`{ name: c, type: ${type}, uri: "${uri}" }`),
  });
  expect(project.connector('c')).toMatchObject({ driver, settings });
});

test('a URI in a variable that is not set is only a warning', async () => {
  const files = { ...sound, 'squirrels.yml': connections('name: spare\n    uri: {{ env_vars.URI }}') };
  const project = await readFiles(files);
  expect([project.problems, project.notes]).toEqual([
    [],
    [expect.stringMatching(/^squirrels.yml:3: .*empty URI/)],
  ]);
  expect(project.names).toContain('connector spare');
  expect((await readFiles(files, { variables: { URI: 'mysql://h/d' } })).connector('spare').driver).toBe(
    'mysql',
  );
});

test('only a live connection sees the secrets', async () => {
  const uri = 'uri: "postgresql://u:{{ env_vars.KEY }}@h/d"';
  const project = await readFiles(
    { 'connections.yml': connections(`{ name: a, ${uri} }`, `{ name: b, ${uri} }`) },
    { liveness: { live: ['B'], secrets: { KEY: 'hunter2' } } },
  );
  expect(['a', 'b'].map((name) => project.connector(name).settings.dsn)).toEqual([
    'postgres://u:@h/d',
    'postgres://u:hunter2@h/d',
  ]);
});
