import { createServer } from 'node:http';
import { afterAll, describe, expect, test } from 'vitest';
import { stayOnLoopback } from '../../../../testing/databases/loopback-only.ts';
import { listen } from '../../../../testing/stores/front.ts';
import { connector, openProject, watchCopies } from '../../../../testing/stores/subject.ts';

stayOnLoopback();

const files: Record<string, string> = {
  'data/year=2024/city=New%20York/sales.csv': 'id,n\n1,10\n2,20\n',
  'data/year=2025/city=Oslo/sales.csv': 'id,n\n1,30\n',
  'data/people.json': '{"id": 1, "name": "Ada"}\n',
  'data/uploads.csv': 'id,filename\n1,cat.png\n',
};
let requests = 0;
const site = await listen(
  createServer(({ url, headers }, response) => {
    requests++;
    response.end(
      url!.endsWith('/who.csv') ? `who\n${headers.authorization ?? 'nobody'}\n` : files[url!.slice(1)],
    );
  }),
);
afterAll(site.close);
const origin = `http://127.0.0.1:${site.port}`;

test('a URL gives what DuckDB gives for the same file on disk', async () => {
  const { runtime, folder } = await openProject(files, { live: ['https'] });
  const [a, b, people, uploads] = Object.keys(files).map((path) => `'@/${path}'`);
  const queries = [
    `FROM ${a}`,
    `SELECT sales.n FROM ${a!.replaceAll("'", '"')}`,
    `SELECT name, n FROM ${people} p, ${a} WHERE p.id = sales.id`,
    `SELECT name, n FROM ${people} JOIN ${a} AS s USING (id), (SELECT 1) one, ${uploads}`,
    `WITH s AS (FROM read_csv([${b}, ${a},], hive_partitioning = true)) SELECT * FROM s`,
    `FROM read_csv([${a}, 'data/uploads.csv'], union_by_name := true) /* ${b} */`,
    `FROM READ_CSV(${a} /* ) */, columns = {'id': 'INT', 'n': 'TEXT'}, header = true, filename = false)`,
    `FROM read_json_auto(concat('@/data/', 'people') || '.json')`,
    `FROM read_csv(['@/data/' || name FOR name IN ['uploads.csv']])`,
    `SELECT read_csv.filename, n FROM read_csv([${a}, ${b}], filename = true)`,
    `FROM read_csv(${a}, filename = 'source') t (x) WHERE source LIKE '%York/sales.csv'`,
    `SELECT *, filename FROM ${a}`,
    `SELECT DISTINCT ON (id) * EXCLUDE (n), 2 * n FROM ${a} WHERE filename = ${a} ORDER BY id`,
    `SELECT s.* EXCLUDE n, p.*, s.filename AS f FROM ${a} s JOIN ${people} p USING (id)`,
    `SELECT *, s.filename AS f, p.filename AS g FROM ${a} s, ${people} p ORDER BY n`,
    `FROM read_csv([${a}, ${b}]) SELECT filename, count(*) GROUP BY ALL ORDER BY ALL`,
    `SELECT *, filename AS again FROM ${uploads}`,
    `SELECT filename, size FROM read_text(${people})`,
    `SELECT n, filename FROM ${a} UNION ALL SELECT * FROM ${people} ORDER BY 1`,
    `PIVOT ${a} ON id USING sum(n)`,
    `SELECT column_name FROM (DESCRIBE ${a})`,
  ];
  for (const query of queries) {
    const run = async (root: string) => {
      const sql = query.replaceAll('@', root);
      const { columns, rows } = await runtime.resolve({ resolver: 'sql', properties: { sql } });
      return { columns, rows: JSON.stringify(rows).replaceAll(root, '@') };
    };
    expect(await run(origin), query).toEqual(await run(folder));
  }
});

test('a URL that is only a value is not fetched', async () => {
  const { values } = await openProject({}, { live: ['https'] });
  const url = `'${origin}/who.csv'`;
  const before = requests;
  for (const query of [
    `SELECT 1, ${url}, [1::TEXT, ${url}], trim('h' FROM ${url}), 'a' IS DISTINCT FROM ${url}`,
    `FROM (VALUES (${url}), (${url})) t (u) WHERE u IN (${url}, ${url}) GROUP BY u, ${url}::TEXT`,
    `SELECT 'FROM read_csv(''${origin}/who.csv'')' -- FROM ${url}`,
  ])
    expect(await values(query)).not.toEqual([]);
  expect(requests).toBe(before);
});

test('where a hidden filename cannot be kept from a star, the message says what to add', async () => {
  const { values } = await openProject({}, { live: ['https'] });
  await expect(values(`FROM '${origin}/who.csv' WHERE filename <> ''`)).rejects.toThrow('filename = true');
});

test('a model that would be a view keeps its rows, and hooks and partitions read URLs too', async () => {
  const copies = watchCopies();
  const people = `'${origin}/data/people.json'`;
  const { runtime, values } = await openProject(
    {
      'models/plain.sql': `SELECT name FROM ${people}`,
      'models/hooked.yaml': {
        partitions: { sql: `SELECT id FROM ${people}` },
        pre_exec: `INSTALL httpfs; LOAD httpfs; CREATE TEMP VIEW people AS FROM ${people}`,
        sql: 'SELECT name FROM people WHERE id = {{ .partition.id }}',
      },
    },
    { live: ['https'] },
  );
  const reports = [];
  const observer = ({ difference, place }) => difference && reports.push(`${place.path} ${difference}`);
  await runtime.resolve({ resolver: 'sql', properties: { sql: 'FROM plain' }, observer });
  expect(reports).toEqual(['models/plain.sql url-view']);
  expect(await values('SELECT plain.name, hooked.name FROM plain, hooked')).toEqual(['Ada', 'Ada']);
  expect(copies()).toEqual([]);
});

describe('whose credentials are sent', () => {
  const as = (name: string, more = {}) => connector('https', { headers: { Authorization: name }, ...more });
  const connectors = {
    'connectors/any.yaml': as('any'),
    'connectors/https.yaml': as('default'),
    'connectors/team.yaml': as('team', { path_prefixes: [`${origin}/team/`] }),
    'connectors/deep.yaml': as('deep', { path_prefixes: `${origin}/x/, ${origin}/team/deep/` }),
    'connectors/shorter.yaml': as('shorter', { path_prefixes: [origin.slice(0, -1)] }),
  };
  const everyone = ['any', 'https', 'team', 'deep', 'shorter'];
  const secret = `CREATE SECRET (TYPE http, BEARER_TOKEN 'own', SCOPE '${origin}/own')`;

  test.each<[string, object, string]>([
    ['', {}, 'default'],
    ['team/', {}, 'team'],
    ['team/deep/', {}, 'deep'],
    ['team/../', {}, 'default'],
    ['team/', { create_secrets_from_connectors: 'any' }, 'any'],
    ['', { create_secrets_from_connectors: ['team', 'shorter'] }, 'nobody'],
    ['team/', { connector: 'any' }, 'any'],
    ['own/', { pre_exec: secret }, 'Bearer own'],
    ['', { pre_exec: secret }, 'default'],
  ])('for /%s with %j', async (folder, keys, expected) => {
    const model = { sql: `SELECT who FROM '${origin}/${folder}who.csv'`, ...keys };
    const { values } = await openProject({ ...connectors, 'models/m.yaml': model }, { live: everyone });
    expect(await values('FROM m')).toEqual([expected]);
  });

  test("the DuckDB connector's own list holds for APIs, and a slip in a list is named", async () => {
    const sql = `SELECT who FROM '${origin}/who.csv'`;
    const duckdb = connector('duckdb', { create_secrets_from_connectors: ['any'] });
    const model = { sql, create_secrets_from_connectors: 'taem' };
    const project = { ...connectors, 'connectors/duckdb.yaml': duckdb, 'models/m.yaml': model };
    const { values } = await openProject(project, { live: everyone });
    expect(await values(sql)).toEqual(['any']);
    await expect(values('FROM m')).rejects.toThrow(/names "taem", which is no connector.*team/);
  });

  test('a live DuckDB reads what is public, but not through a connector that is not live', async () => {
    const { values } = await openProject(
      { 'connectors/team.yaml': connectors['connectors/team.yaml'] },
      { live: ['duckdb'] },
    );
    expect(await values(`SELECT who FROM '${origin}/who.csv'`)).toEqual(['nobody']);
    await expect(values(`FROM '${origin}/team/who.csv'`)).rejects.toThrow('live: [team]');
  });
});

test('a test goes round a stage that is not live, but not round one that is no store', async () => {
  const staged = (name: string) => ({
    connector: 'origin',
    sql: 'SELECT 1',
    stage: { connector: name, path: origin },
  });
  const { values } = await openProject({
    'connectors/origin.yaml': connector('duckdb', {}),
    'models/direct.yaml': staged('https'),
    'models/slip.yaml': staged('htps'),
  });
  expect(await values('FROM direct')).toEqual([1]);
  await expect(values('FROM slip')).rejects.toThrow('"htps" is neither a connector');
});
