// Dbviews on real servers: directly, and translated on a copy that is loaded in increments.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createConnection } from 'mysql2/promise';
import pg from 'pg';
import { expect, onTestFinished, test } from 'vitest';
import { stayOnLoopback } from '../../testing/databases/loopback-only.ts';
import { serverUrl } from '../../testing/databases/servers.ts';
import { writeFiles } from '../../testing/open-connectors.ts';
import { open, projectFolder } from '../../testing/models/project.ts';
import { openRuntime } from '../runtime/runtime.ts';

stayOnLoopback();

const servers = {
  async postgres() {
    const client = new pg.Client(serverUrl('postgres'));
    await client.connect();
    const uri = serverUrl('postgres').replace(/^\w+/, 'postgresql+psycopg2');
    const drop = () => client.query('DROP SCHEMA dbviews CASCADE').finally(() => client.end());
    return {
      uri,
      instant: 'timestamptz',
      execute: (sql, values?) => client.query(sql.replace('?', '$1'), values),
      drop,
    };
  },
  async mariadb() {
    const client = await createConnection(serverUrl('mariadb'));
    const uri = serverUrl('mariadb').replace(/^\w+/, 'mariadb+pymysql');
    const drop = () => client.query('DROP SCHEMA dbviews').finally(() => client.end());
    return { uri, instant: 'datetime(6)', execute: (sql, values?) => client.query(sql, values), drop };
  },
};

test.each(['postgres', 'mariadb'] as const)('on %s', async (name) => {
  const { uri, instant, execute, drop } = await servers[name]();
  await execute('CREATE SCHEMA dbviews');
  onTestFinished(async () => {
    await drop();
  });
  const note = String.raw`it's a\' "b"`;
  const add = (id: number) =>
    execute(`INSERT INTO dbviews.notes VALUES (${id}, '2024-03-01 10:00:00.00000${id}', ?)`, [note]);
  await execute(`CREATE TABLE dbviews.notes (id integer, written ${instant}, note text)`);
  for (const id of [1, 2]) await add(id);

  const folder = mkdtempSync(join(tmpdir(), 'sluice-dbviews-'));
  const view = `{{ set_placeholder("least", prms.least) }}
    SELECT id FROM {{ source("notes") }} WHERE note = '{{ prms.note }}' AND id >= :least ORDER BY id`;
  writeFiles(folder, {
    'connections.yml': 'connections:\n  - name: default\n    uri: {{ env_vars.URI }}',
    'models/sources.yml':
      'sources: [{ name: notes, table: dbviews.notes, load_to_vdl: true, update_hints: { increasing_column: written } }]',
    'models/dbviews/direct.sql': view,
    'models/dbviews/copied.sql': view,
    'models/dbviews/copied.yml': 'translate_to_duckdb: true',
  });
  const runtime = await openRuntime(folder, {
    sandbox: { live: ['default'], secrets: { URI: uri } } as never,
  });
  onTestFinished(() => runtime.close().finally(() => rmSync(folder, { recursive: true })));
  const ask = async (dbview: string) =>
    (
      await runtime.resolve({ resolver: 'dbview', properties: { dbview }, args: { note, least: 2 } })
    ).rows.flat();

  expect([await ask('direct'), await ask('copied')]).toEqual([[2], [2]]);
  await add(3);
  expect([await ask('direct'), await ask('copied')]).toEqual([[2, 3], [2]]);
  await runtime.refresh();
  expect(await ask('copied')).toEqual([2, 3]);
});

test.each([
  ['', 'CAST(written AS date)', [/answers in UTC.*Asia\/Kathmandu/]],
  ['', 'id', []],
  ['?timezone=UTC', 'CAST(written AS date)', []],
])(
  'a translated view warns where the zone of its server matters: "%s", %s',
  async (option, item, expected) => {
    const { uri, execute, drop } = await servers.postgres();
    await execute('CREATE SCHEMA dbviews; CREATE TABLE dbviews.notes AS SELECT 1 AS id, now() AS written');
    onTestFinished(async () => {
      await drop();
    });
    const { runtime } = await open(
      projectFolder({
        'connections.yml': `connections: [{ name: default, uri: "${uri}${option}" }]`,
        'models/sources.yml': 'sources: [{ name: notes, table: dbviews.notes, load_to_vdl: true }]',
        'models/dbviews/v.sql': `SELECT ${item} AS a FROM {{ source("notes") }}`,
        'models/dbviews/v.yml': 'translate_to_duckdb: true',
      }),
    );
    const warnings: string[] = [];
    await runtime.resolve({
      resolver: 'dbview',
      properties: { dbview: 'v' },
      observer: (event) => event.type === 'warning' && warnings.push(event.message),
    });
    expect(warnings).toEqual(expected.map((pattern) => expect.stringMatching(pattern)));
  },
);
