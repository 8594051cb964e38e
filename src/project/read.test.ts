import { describe, expect, test } from 'vitest';
import { readProject } from './read.ts';
import { readFiles } from './testing/read-files.ts';

describe('files', () => {
  test('takes the kind from the type, else the folder', async () => {
    const project = await readFiles({
      'sources/raw.yaml': 'type: s3\nuri: s3://b/a.csv',
      'models/deep/orders.yml': 'sql: SELECT 1',
      'dashboards/orders.yaml': 'model: orders',
      'dashboards/board.yaml': 'type: canvas\nrows: [{items: [{component: Total}]}]',
      'components/total.yaml': 'type: component\nkpi: {metrics_view: orders}',
      'connectors/lake.yaml': 'driver: s3',
      'lone.sql': 'SELECT 1',
      'old.yaml': 'kind: MetricsView\nname: Renamed\ntable: t',
    });
    expect(project.problems).toEqual([]);
    expect(project.names).toEqual([
      'component total',
      'connector lake',
      'canvas board',
      'metrics_view orders',
      'model lone',
      'model orders',
      'metrics_view Renamed',
      'model raw',
    ]);
    expect(project.model('RAW')).toMatchObject({
      materialize: true,
      input: { connector: 's3' },
    });
    expect(project.resources[2]).toMatchObject({ needs: [{ kind: 'component', name: 'Total' }] });
  });

  test('skips what is no resource', async () => {
    const skipped = [
      'tmp/a.sql',
      'web/node_modules/a.yaml',
      '.github/ci.yml',
      '.vscode/a.yaml',
      'tests/a.sluice.yaml',
      'notes/a.sql',
      'draft [1].sql',
      'README.md',
    ];
    const project = await readFiles({
      ...Object.fromEntries(skipped.map((path) => [path, '{{ ['])),
      'rill.yaml': 'ignore_paths: [/notes/, "draft [1].sql"]',
      'notes2/kept.sql': 'SELECT 1',
      'models/tmp/also.sql': 'SELECT 1',
    });
    expect([project.names, project.problems]).toEqual([['model also', 'model kept'], []]);
  });

  test('reads a resource under a dot, a folder by its start, and a name in a namespace', async () => {
    const project = await readFiles({
      '.drafts/a.sql': 'SELECT 1',
      'models_old/b.yaml': 'sql: SELECT 1\nnamespace: old\n---\nsql: [',
      'init.sql': 'CREATE MACRO one() AS 1',
    });
    expect(project.names).toEqual(['migration init', 'model old:b', 'model a']);
  });

  test('refuses a rill.yaml with a default policy in its second document', async () => {
    const files = { 'rill.yaml': 'title: Shop\n---\napis: { security: { access: false } }' };
    await expect(readFiles(files)).rejects.toThrow('[second-document-policy]');
  });

  test('joins a YAML and an SQL file with one stem', async () => {
    const project = await readFiles({ 'a.yaml': 'materialize: true', 'a.sql': '\nSELECT 1' });
    expect(project.model('a').materialize).toBe(true);
    expect(project.model('a').input.sql!.placeAt(1)).toMatchObject({ path: 'a.sql', line: 2 });
  });

  test('reads files as people save them', async () => {
    const project = await readFiles({
      'a.sql': Buffer.from("\uFEFF-- @materialize: true\r\nSELECT 'é'", 'utf16le'),
      'models/b.yaml': Buffer.from("sql: |\r\n  SELECT 'é'\r\n", 'latin1'),
    });
    expect(project.model('a').materialize).toBe(true);
    expect(project.model('b').input.sql!.text).toBe("SELECT 'é'\n");
  });

  test('a broken file fails only itself', async () => {
    const project = await readFiles({
      'a.sql': 'SELECT 1',
      'b.yaml': 'type: model\nsql: [',
      'c.yaml': 'type: modle',
      'd.yaml': 'key: value',
      'e.sql': 'SELECT 1\n{{ if }}',
      'x/f.sql': 'SELECT 1',
      'y/F.sql': 'SELECT 2',
    });
    expect(project.names).toEqual(['model a']);
    expect(project.problems).toEqual([
      expect.stringContaining('b.yaml:2: invalid YAML'),
      'c.yaml:1: unknown resource type "modle"; did you mean "model"?',
      expect.stringContaining('d.yaml:1: the file needs a "type"'),
      expect.stringContaining('e.sql:2: '),
      'y/F.sql:1: the model "F" is already defined at x/f.sql:1',
    ]);
    expect(() => project.model('b')).toThrow('invalid YAML');
    expect(() => project.model('f')).toThrow('already defined');
  });

  test('throws for a missing folder, or a bad rill.yaml with all its problems', async () => {
    await expect(readProject('no/such/folder', { environment: 'dev' })).rejects.toThrow('no project folder');
    await expect(readFiles({ 'rill.yaml': 'olap_conector: x\nenv: [a]' })).rejects.toMatchObject({
      message: 'unknown key "olap_conector"; did you mean "olap_connector"?',
      errors: [{ place: { line: 1 } }, { place: { line: 2 } }],
    });
  });
});

describe('rill.yaml', () => {
  const files = {
    'rill.yaml': `
olap_connector: warehouse
vars: {old: 1.10, zip: 1}
env: {zip: 007, tier: base, a: {b: no}}
connectors: [{type: clickhouse, name: warehouse, defaults: {port: 9000}}]
mock_users: [{email: a@example.com, admin: yes, tenant: 7}]
models: {materialize: true, timeout: 1m}
metrics_views: {first_day_of_week: 7}
dev:
  env: {tier: dev}
  models: {timeout: 2m}`,
    'models/a.yaml': 'sql: SELECT 1\noutput: duckdb\ndev:\n  sql: SELECT 2\nprod: {materialize: false}',
    'v.yaml': 'type: metrics_view\nmodel: a',
  };

  test('gives variables, users, connectors and defaults', async () => {
    const project = await readFiles(files, { variables: { old: 'new' } });
    expect(project.variables).toEqual({ old: 'new', zip: '007', tier: 'base', 'a.b': 'no' });
    expect(project.mockUsers).toEqual([{ email: 'a@example.com', admin: true, tenant: 7 }]);
    expect(project.connector('warehouse')).toMatchObject({ driver: 'clickhouse', settings: { port: 9000 } });
    expect(project.view('v').firstDayOfWeek).toBe(7);
    expect(project.model('a')).toMatchObject({
      materialize: true,
      timeoutMs: 60_000,
      input: { connector: 'warehouse', sql: { text: 'SELECT 1' } },
      output: { connector: 'duckdb' },
    });
  });

  test('applies the overrides of the environment', async () => {
    const dev = await readFiles(files, { environment: 'dev' });
    expect([dev.variables.tier, dev.variables.zip, dev.model('a').timeoutMs]).toEqual([
      'dev',
      '007',
      120_000,
    ]);
    expect(dev.model('a').input.sql!.text).toBe('SELECT 2');
    expect(dev.model('a').input.sql!.placeAt(0).line).toBe(4);
    expect((await readFiles(files, { environment: 'prod' })).model('a').materialize).toBe(false);
  });

  test("an environment's defaults replace the plain ones whole", async () => {
    expect((await readFiles(files, { environment: 'dev' })).model('a').materialize).toBeUndefined();
  });

  test.each([
    ['a variable decides last', { 'rill.yaml': 'env: {rill.models.default_materialize: true}' }, true],
    [
      'the top-level key beats the output',
      { 'a.yaml': 'materialize: false\noutput: {materialize: true}' },
      false,
    ],
    [
      'a later output replaces an earlier one',
      { 'a.yaml': 'output: {materialize: true}\ndev: {output: duckdb}' },
      undefined,
    ],
    [
      'an override beats a comment',
      { 'a.yaml': 'dev: {materialize: false}', 'a.sql': '-- @materialize: true\nSELECT 1' },
      false,
    ],
  ])('on whether a model is a table, %s', async (_, own, materialize) => {
    const project = await readFiles({ 'a.sql': 'SELECT 1', ...own }, { environment: 'dev' });
    expect(project.model('a').materialize).toBe(materialize);
  });

  test('a variable under env is its text as written', async () => {
    const project = await readFiles({ 'rill.yaml': 'env:\n  a: null\n  b:\nvars: {c: null}' });
    expect(project.variables).toEqual({ a: 'null', b: '', c: '' });
  });

  test('lets a driver stand in for the default OLAP', async () => {
    expect((await readFiles(files, { olap: 'clickhouse' })).olapConnector).toBe('warehouse');
    expect((await readFiles(files, { olap: 'duckdb' })).model('a').input.connector).toBe('duckdb');
  });

  test('blames a bad default on its own line', async () => {
    const project = await readFiles({ 'rill.yaml': 'models:\n  timeout: soon', 'a.sql': 'SELECT 1' });
    expect(project.problems).toEqual([expect.stringContaining('rill.yaml:2: "timeout"')]);
  });
});

test('a connector keeps its settings as written', async () => {
  const project = await readFiles({
    'connectors/ch.yaml':
      'driver: clickhouse\npassword: {{ .env.secret }}\nusername: 007\nport: 9000\nssl: true',
  });
  expect(project.connector('ch').settings).toEqual({
    password: '{{ .env.secret }}',
    username: '007',
    port: 9000,
    ssl: true,
  });
  expect(project.notes).toEqual([expect.stringContaining('connectors/ch.yaml:2: Rill refuses this file')]);
});
