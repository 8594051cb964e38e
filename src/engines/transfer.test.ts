import fc from 'fast-check';
import { afterAll, expect, test } from 'vitest';
import {
  Decimal,
  booleanType,
  dateType,
  floatType,
  integerType,
  listOf,
  stringType,
  timestampType,
  integerValue,
} from '../base/values/result.ts';
import type { LogicalType, Value } from '../base/values/result.ts';
import { readDataFile } from '../drivers/data-file.ts';
import type { Engine } from './engine.ts';
import { plainTable } from './table-writer.ts';
import { noHooks } from './session-hooks.ts';
import { dateValue, decimalValue, nanosecondTimestamp, timestampValue } from '../connectors/exact-values.ts';
import { loadRows } from './load-rows.ts';
import { openConnectors } from '../../testing/open-connectors.ts';

const { connectors, folder, close } = openConnectors(
  {},
  { 'a[1].ndjson': '{"n": 9007199254740993, "tags": ["x"]}\n' },
);
afterAll(close);

const awkward = fc.constantFrom(
  "'",
  '"',
  '\\',
  '\\N',
  ';',
  '),(',
  'NULL',
  ' ',
  '\n',
  '\0',
  '{a=b}',
  '[',
  '--',
  'now()',
  '🙂',
);
const text = fc
  .array(fc.oneof(awkward, fc.string({ unit: 'grapheme', maxLength: 2 })), { maxLength: 4 })
  .map((parts) => parts.join(''));
const scalars: [LogicalType, fc.Arbitrary<Value>][] = [
  [stringType, text],
  [booleanType, fc.boolean()],
  [integerType, fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n).map(integerValue)],
  [{ kind: 'integer', bits: 128, signed: false }, fc.bigInt(0n, 2n ** 128n - 1n).map(integerValue)],
  [floatType, fc.double({ noNaN: true, noDefaultInfinity: true }).map((float) => float + 0)],
  [
    { kind: 'decimal', precision: 38, scale: 10 },
    fc.bigInt(1n - 10n ** 38n, 10n ** 38n - 1n).map((n) => decimalValue(n, 10)),
  ],
  [
    { kind: 'decimal', precision: 10, scale: 2 },
    fc.bigInt(1n - 10n ** 10n, 10n ** 10n - 1n).map((n) => decimalValue(n, 2)),
  ],
  [dateType, fc.integer({ min: -25_567, max: 120_000 }).map(dateValue)],
  [timestampType, fc.bigInt(-(2n * 10n ** 15n), 10n ** 16n).map((micros) => timestampValue(micros, 6))],
  [
    nanosecondTimestamp,
    fc.bigInt(-(2n * 10n ** 18n), 9n * 10n ** 18n).map((nanos) => timestampValue(nanos, 9)),
  ],
  [{ kind: 'interval' }, fc.integer().map((micros) => micros / 1000)],
  [{ kind: 'uuid' }, fc.uuid()],
];
const kinds = scalars.flatMap(([type, value]): [LogicalType, fc.Arbitrary<Value>][] => {
  const item = fc.option(value);
  return [
    [type, item],
    [listOf(type), fc.array(item, { maxLength: 2 })],
    [{ kind: 'struct', fields: [{ name: "it's", type }] }, item.map((member) => ({ "it's": member }))],
    [
      { kind: 'map', key: stringType, value: type },
      fc.tuple(text, item).map(([key, member]) => ({ [key]: member })),
    ],
  ];
});

async function move(from: Engine, to: Engine, source: string, table: string) {
  const open = () => from.stream(`SELECT * FROM ${source}`);
  await to.tables.write({
    table,
    shape: plainTable,
    source: { open },
    mode: 'replace',
    hooks: noHooks,
    settle: async () => new Map(),
  });
}

test('rows keep their types and values through DuckDB, ClickHouse and back', async () => {
  const [duckdb, clickhouse] = await Promise.all([
    connectors.engine('duckdb'),
    connectors.engine('clickhouse'),
  ]);
  const columns = [
    { name: 'id', type: integerType },
    ...kinds.map(([type], at) => ({ name: `c "${at}"`, type })),
  ];
  const rows = fc
    .sample(fc.tuple(...kinds.map(([, value]) => value)), { seed: 7, numRuns: 200 })
    .map((row, id) => [id, ...row]);

  await loadRows(duckdb, 'first', { columns, rows });
  await move(duckdb, clickhouse, 'first', 'second');
  await move(clickhouse, duckdb, 'second', 'third');
  for (const [engine, table] of [
    [duckdb, 'first'],
    [clickhouse, 'second'],
    [duckdb, 'third'],
  ] as const) {
    const result = await engine.query(`SELECT * FROM ${table} ORDER BY id`);
    expect(result.columns, table).toEqual(columns);
    for (const [at, row] of rows.entries()) expect(result.rows[at], table).toEqual(row);
  }
});

test('bytes, and NULL in place of a list', async () => {
  const columns = [
    { name: 'bytes', type: { kind: 'bytes' } as const },
    { name: 'list', type: listOf(stringType) },
  ];
  for (const [name, list] of [
    ['duckdb', null],
    ['clickhouse', []],
  ] as const) {
    const engine = await connectors.engine(name);
    await loadRows(engine, 'odd', { columns, rows: [['/wAn', null]] });
    expect((await engine.query('SELECT hex(bytes), list FROM odd')).rows).toEqual([['FF0027', list]]);
  }
});

test.each([
  ['clickhouse', dateType, '1850-01-01'],
  ['duckdb', { kind: 'decimal', precision: 76, scale: 0 } as const, new Decimal('1'.repeat(50))],
])('%s refuses a value that it would have to change, and keeps the old table', async (name, type, value) => {
  const engine = await connectors.engine(name);
  await loadRows(engine, 'narrow', { columns: [{ name: 'n', type: integerType }], rows: [[1]] });
  await expect(
    loadRows(engine, 'narrow', { columns: [{ name: 'n', type }], rows: [[value]] }),
  ).rejects.toThrow(String(value));
  expect((await engine.query('SELECT n FROM narrow')).rows).toEqual([[1]]);
});

test('reads a data file exactly', async () => {
  expect((await readDataFile(`${folder}/a[1].ndjson`)).rows).toEqual([[9007199254740993n, ['x']]]);
});
