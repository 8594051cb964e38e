import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import ExcelJS from 'exceljs';
import { strFromU8, unzipSync } from 'fflate';
import Papa from 'papaparse';
import { describe, expect, test } from 'vitest';
import { readDataFile } from '../../drivers/data-file.ts';
import { engines, projectFolder } from '../../../testing/models/project.ts';
import { toJson, toText } from '../../base/values/result.ts';
import { refusal, serve, sqlApi } from '../../../testing/serve.ts';

const bytesOf = async (response) => Buffer.from(await response.arrayBuffer());

async function sheetOf(response) {
  const workbook = await new ExcelJS.Workbook().xlsx.load(await bytesOf(response));
  return workbook.worksheets[0]
    .getSheetValues()
    .slice(1)
    .map((row) => Array.from(row).slice(1));
}

async function parquetOf(response) {
  const path = join(projectFolder({}), 'rows.parquet');
  writeFileSync(path, await bytesOf(response));
  return readDataFile(path);
}

/** Each file as another program reads it: a header and rows, as text. */
const readers = {
  csv: async (response) => Papa.parse(await response.text(), { skipEmptyLines: true, delimiter: ',' }).data,
  xlsx: async (response) => (await sheetOf(response)).map((row) => row.map(String)),
  async parquet(response) {
    const { columns, rows } = await parquetOf(response);
    return [columns.map(({ name }) => name), ...rows.map((row) => row.map(toText))];
  },
};

describe.each(engines)('on %s', (engine) => {
  const numbers = (count) => (engine === 'duckdb' ? `range(${count}) t(number)` : `numbers(${count})`);

  test('every format gives the rows that the policy allows, past the row cap', async () => {
    const { call, get, as } = await serve(
      {
        'rill.yaml': 'env: { rill.interactive_sql_row_limit: 10 }',
        'loans.sql': `SELECT number AS id, number % 2 AS branch, 1 AS fee FROM ${numbers(6000)}`,
        'lending.yaml': {
          type: 'metrics_view',
          model: 'loans',
          dimensions: [{ column: 'id' }, { column: 'branch' }],
          measures: [{ name: 'fees', expression: 'sum(fee)' }],
          security: { access: '{{ hasKey .user "branch" }}', row_filter: 'branch = {{ .user.branch }}' },
        },
        'odd.yaml': {
          type: 'api',
          metrics_sql: 'SELECT id {{ if .export }}, fees {{ end }} FROM lending ORDER BY id',
        },
        'nested.yaml': { type: 'api', api: 'odd' },
        'both.yaml': { type: 'api', union: [{ api: 'odd' }, { api: 'odd' }] },
        'pivot.yaml': {
          type: 'api',
          metrics: {
            metrics_view: 'lending',
            dimensions: [{ name: 'branch' }],
            measures: [{ name: 'fees' }],
            pivot_on: ['branch'],
          },
        },
      },
      { engine },
    );
    const token = await as({ branch: 1 });
    const rows = Array.from({ length: 3000 }, (_, at) => [String(2 * at + 1), '1']);
    expect(await get('odd', token)).toEqual(refusal(400, 'row cap of 10'));
    for (const [format, read] of Object.entries(readers)) {
      const response = await call(`nested?format=${format}`, token);
      expect(response.headers.get('content-disposition')).toBe(`attachment; filename="nested.${format}"`);
      expect(await read(response)).toEqual([['id', 'fees'], ...rows]);
      expect(await get(`nested?format=${format}`)).toEqual(refusal(403, 'action not allowed'));
    }
    const csv = async (path, init = {}) => readers.csv(await call(path, { ...token, ...init }));
    expect(await csv('both?format=csv')).toEqual([['id', 'fees'], ...rows, ...rows]);
    expect(await csv('pivot?format=csv')).toEqual([['1_fees'], ['3000']]);
    expect(await csv('metrics-sql?format=csv&sql=SELECT fees FROM lending')).toEqual([['fees'], ['3000']]);
    const body = JSON.stringify({ metrics_view: 'lending', measures: [{ name: 'fees' }] });
    expect(await csv('metrics?format=csv', { method: 'POST', body })).toEqual([['fees'], ['3000']]);
  });

  test('an endless export starts to arrive, and ends when the client leaves', async () => {
    const { call, untilHealth } = await serve(
      { 'all.yaml': sqlApi(`SELECT number FROM ${numbers(1e15)}`) },
      { engine, limits: { exportRows: 1e15 } },
    );
    for (const [format, start] of Object.entries({ csv: /^number/, xlsx: /^PK/ })) {
      const reader = (await call(`all?format=${format}`)).body.getReader();
      expect(Buffer.from((await reader.read()).value.subarray(0, 8)).toString()).toMatch(start);
      await reader.cancel();
      await untilHealth({ in_flight: 0 });
    }
  });
});

test('text that looks like a formula stays text', async () => {
  const texts = ['=1+1', '+A1', '-A1', '@SUM(A1)', ' =A1', '\t=A1', 'a;=A1', '-5', 'a=b'];
  const { call } = await serve({
    'a.yaml': sqlApi(`SELECT unnest([{{ range .args.texts }}'{{ . }}',{{ end }}]) AS "=h", -1.5 AS n`),
  });
  const ask = (format) => call(`a?format=${format}`, { method: 'POST', body: JSON.stringify({ texts }) });
  const cells = ["'=1+1", "'+A1", "'-A1", "'@SUM(A1)", "' =A1", `"'\t=A1"`, '"a;=A1"', '-5', 'a=b'];
  expect(await (await ask('csv')).text()).toBe(
    ["'=h,n", ...cells.map((cell) => `${cell},-1.5`), ''].join('\r\n'),
  );
  expect(await sheetOf(await ask('xlsx'))).toEqual([['=h', 'n'], ...texts.map((text) => [text, -1.5])]);
  expect((await parquetOf(await ask('parquet'))).rows.map(([text]) => text)).toEqual(texts);
});

test('values keep their types and their digits', async () => {
  const { call } = await serve({
    'a.yaml':
      sqlApi(`SELECT 12345678901234567890123::HUGEINT AS big, 10.50 AS price, true AS yes, DATE '2024-02-29' AS day,
      TIMESTAMP '2024-02-29 12:30:00' AS at, DATE '1850-01-01' AS old, NULL AS nothing, '' AS blank, [1, 2] AS list, 'a "<&>"' || chr(10) || '😀' AS big`),
    'odd.yaml': sqlApi(`SELECT 'a' || chr(1) || '_x0041_' AS text, 'nan'::DOUBLE AS n`),
    'none.yaml': sqlApi('SELECT 1 AS n WHERE false'),
    'mixed.yaml': { type: 'api', union: [{ sql: 'SELECT 100.5 AS n' }, { sql: 'SELECT 0.125 AS n' }] },
  });
  expect((await (await call('a?format=csv')).text()).split('\r\n')[1]).toBe(
    '12345678901234567890123,10.5,true,2024-02-29,2024-02-29T12:30:00Z,1850-01-01,,"","[1,2]","a ""<&>""\n😀"',
  );
  const [day, at] = [new Date('2024-02-29'), new Date('2024-02-29T12:30:00Z')];
  expect((await sheetOf(await call('a?format=xlsx')))[1]).toEqual([
    '12345678901234567890123',
    10.5,
    true,
    day,
    at,
    '1850-01-01',
    undefined,
    undefined,
    '[1,2]',
    'a "<&>"\n😀',
  ]);
  const { columns, rows } = await parquetOf(await call('a?format=parquet'));
  expect(toJson(rows)).toBe(
    '[[12345678901234567890123,10.5,true,"2024-02-29","2024-02-29T12:30:00Z","1850-01-01",null,"",[1,2],"a \\"<&>\\"\\n😀"]]',
  );
  expect([columns[3].type.kind, columns.at(-1).name]).toEqual(['date', 'big_2']);
  expect(await readers.parquet(await call('mixed?format=parquet'))).toEqual([['n'], ['100.5'], ['0.125']]);

  const sheet = unzipSync(await bytesOf(await call('odd?format=xlsx')))['xl/worksheets/sheet1.xml'];
  expect(strFromU8(sheet)).toContain('>a_x0001__x005F_x0041_</t></is></c></row>');
  for (const [format, read] of Object.entries(readers))
    expect(await read(await call(`none?format=${format}`))).toEqual([['n']]);
});

test('an export that fails is refused if it is early, and cut off if it is late', async () => {
  const { get, call, lines, untilHealth } = await serve(
    {
      'n.yaml': sqlApi(`SELECT repeat('x', {{ .args.width }}) AS x FROM range({{ .args.n }})`),
      'bad.yaml': sqlApi(`SELECT error('no good')`),
      'both.yaml': 'type: api\nunion: [{ sql: FROM range(3000) }, { sql: FROM range(3000) }]',
      'limited.yaml': 'type: api\nsql: SELECT 1\nlimit: 5001',
    },
    { limits: { exportRows: 5000 } },
  );
  expect(await readers.csv(await call('n?format=csv&width=1&n=5000'))).toHaveLength(5001);
  for (const format of Object.keys(readers)) {
    expect(await get(`n?format=${format}&width=1&n=5001`)).toEqual(refusal(400, 'limit of 5000 rows'));
    expect(await get(`bad?format=${format}`)).toEqual(refusal(400, 'no good'));
  }
  for (const path of ['n?width=1&n=5001&', 'both?', 'limited?'])
    expect(await get(`${path}format=csv`)).toEqual(refusal(400, '--max-export-rows sets it'));
  expect(await get('n?format=xlsx&width=32768&n=1')).toEqual(refusal(400, '32767 characters in a cell'));

  await expect(call('n?format=csv&width=500&n=5001').then((late) => late.text())).rejects.toThrow(
    'terminated',
  );
  await untilHealth({ in_flight: 0 });
  expect(lines.findLast((line) => line.includes('/n '))).toMatch(/ 400 \d+ms limit$/);
});
