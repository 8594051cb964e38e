// What a run says when a fixture's name, columns or types are not what the project needs.
import { expect, test } from 'vitest';
import { lineOf, sqlTest, suiteOf } from '../../testing/folder.ts';
import { readSuite } from '../suite/read-suite.ts';
import { runSuite } from './run-suite.ts';

async function failuresOf(text: string) {
  const { tests } = await runSuite(suiteOf(text));
  return Object.fromEntries(tests.map(({ title, message }) => [title, message]));
}
const none = '{ rows: [] }';

test('a fixture that nothing reads and a misspelt live connector get a warning at their lines', async () => {
  const text = `live: [till, tils, s3]
fixtures:
  customer: { rows: [{ n: 1 }] }
  's3://mill/sack.parquet': { rows: [{ n: 1 }] }
  till.public.order: { rows: [{ n: 1 }] }
  's3://mill/days/1.csv': { rows: [{ n: 1 }] }
  till.public.orders: { rows: [{ n: 1 }] }
  crm.people: { rows: [{ n: 1 }] }
  members: { rows: [{ n: 1 }] }
  later: { rows: [{ n: 1 }] }
files:
  connectors/till.yaml: { type: connector, driver: postgres }
  models/customers.sql: select customer from read_parquet('s3://mill/sacks.parquet'), 's3://mill/days/*.csv'
  models/takings.yaml: { type: model, connector: till, sql: select n from public.orders }
  metrics/m.yaml: { type: metrics_view, model: customers, security: { access: true, row_filter: n in (select n from members) } }
tests:
${sqlTest('schema', 'select n from crm.people', none)}
  stepped:
    steps:
      - { files: { models/new.sql: select n from later }, fixtures: { takins: { rows: [{ n: 1 }] } } }
      - { resolver: sql, properties: { sql: select 1 } }
`;
  const { warnings } = await readSuite(suiteOf(text));
  expect(warnings.map(({ place, message }) => [place.line, message])).toEqual([
    [3, 'nothing reads the fixture "customer"; did you mean "customers"?'],
    [4, 'nothing reads the fixture "s3://mill/sack.parquet"; did you mean "s3://mill/sacks.parquet"?'],
    [5, 'nothing reads the fixture "till.public.order"; did you mean "till.public.orders"?'],
    [lineOf(text, 'takins'), 'nothing reads the fixture "takins"; did you mean "takings"?'],
    [1, '"tils" is listed under "live", but the project has no such connector; did you mean "till"?'],
  ]);
});

test('a read with no fixture is named, and outside SQL that cannot be translated is refused', async () => {
  const failures = await failuresOf(`fixtures:
  a.csv: { rows: [{ n: 1 }] }
  till.orders: { rows: [{ n: 1 }] }
files:
  connectors/till.yaml: { type: connector, driver: postgres }
  models/half.sql: SELECT * FROM read_csv('a.csv'), read_csv('s3://mill/b.csv')
  models/joined.yaml: { type: model, connector: till, sql: 'SELECT * FROM orders, public.lines' }
  models/odd.yaml: { type: model, connector: till, sql: SELECT pg_column_size(n) AS size FROM orders }
  models/local.sql: SELECT * FROM read_csv('lake/c.csv')
  models/plain.sql: SELECT 1 AS n
tests:
${['half', 'joined', 'odd', 'local'].map((name) => sqlTest(name, `SELECT * FROM ${name}`, none)).join('')}
  seeded: { steps: [{ earlier_rows: { plain: { rows: [{ n: 2 }] } }, resolver: sql, properties: { sql: SELECT 1 } }] }`);
  expect(failures).toEqual({
    'half [duckdb]': expect.stringMatching(/fixtures:\n {2}"s3:\/\/mill\/b.csv":[^]*"half" would replace/),
    'joined [duckdb]': expect.stringMatching(/fixtures:\n {2}till.public.lines:/),
    'odd [duckdb]': expect.stringMatching(/cannot translate.*pg_column_size[^]*a fixture named "odd"/i),
    'local [duckdb]': expect.stringContaining('if it has that name: "lake/c.csv"'),
    'seeded [duckdb]': expect.stringContaining('cannot be given earlier rows: it is not incremental'),
  });
});

test('an error on a column names the fixture that lacks it or leaves it untyped, and no other', async () => {
  const view = (model: string, field: string) => `{ type: metrics_view, model: ${model}, ${field} }`;
  const boxes = 'measures: [{ name: n, expression: sum(boxes) }]';
  const ask = (name: string) =>
    `  ${name}: { resolver: metrics_sql, properties: { sql: SELECT n FROM ${name} }, result: ${none} }\n`;
  const failures = await failuresOf(`connectors: [duckdb, clickhouse]
fixtures:
  crates.csv: { rows: [{ kilos: 1, label: { grade: 2, farm: Ash }, tare: null }] }
files:
  models/whole.sql: SELECT * FROM read_csv('crates.csv')
  models/narrow.sql: SELECT kilos FROM whole
  models/boxed.sql: SELECT boxes FROM whole
  metrics/measure.yaml: ${view('whole', boxes)}
  metrics/hidden.yaml: ${view('narrow', boxes)}
  metrics/dimension.yaml: ${view('whole', 'dimensions: [{ column: boxes }], measures: [{ name: n, expression: count(*) }]')}
tests:
${['measure', 'hidden', 'dimension'].map(ask).join('')}
  refreshed: { steps: [{ refresh: [boxed], resolver: sql, properties: { sql: SELECT 1 } }] }
  status: { resolver: resource_status, properties: { where_error: true }, result: ${none} }
${sqlTest('mapping', 'SELECT label.grade FROM whole', none)}
${sqlTest('nulls', 'SELECT sum(tare) FROM whole', none)}`);
  const lacks = expect.stringMatching(/The fixture "crates.csv" has no column "boxes"(?!.*--extend)/);
  const expected = {
    measure: lacks,
    hidden: expect.not.stringContaining('The fixture'),
    dimension: lacks,
    refreshed: lacks,
    status: lacks,
    mapping: expect.stringContaining("columns: { label: 'struct(grade integer, farm string)' }"),
    nulls: expect.stringContaining('"tare" of the fixture "crates.csv" holds only NULLs'),
  };
  for (const [name, message] of Object.entries(expected))
    for (const engine of ['duckdb', 'clickhouse'])
      expect.soft(failures[`${name} [${engine}]`], `${name} ${engine}`).toEqual(message);
});
