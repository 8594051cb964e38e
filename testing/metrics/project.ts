import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { openRuntime } from '../../src/runtime/runtime.ts';
import { Decimal, integerType, listOf, stringType, timestampType } from '../../src/base/values/result.ts';
import { iso } from './arbitraries.ts';

export const engines = ['duckdb', 'clickhouse'];

const types = {
  time: timestampType,
  tenant: stringType,
  country: stringType,
  tier: integerType,
  tags: listOf(stringType),
  amount: integerType,
  peak: integerType,
  one: integerType,
};

/** A row of a rollup has its own `peak` and `one`; a row of the base is its own peak, and is one. */
export function fixtureOf(rows, without = []) {
  const names = Object.keys(types).filter((name) => !without.includes(name));
  const cells = (row) => ({
    peak: row.amount,
    one: 1,
    ...row,
    time: row.time === null ? null : iso(row.time),
  });
  return {
    columns: names.map((name) => ({ name, type: types[name] })),
    rows: rows.map(cells).map((row) => names.map((name) => row[name])),
  };
}

export function eventsView({ firstDayOfWeek = 1, firstMonthOfYear = 1 } = {}) {
  return {
    type: 'metrics_view',
    model: 'base',
    timeseries: 'time',
    first_day_of_week: firstDayOfWeek,
    first_month_of_year: firstMonthOfYear,
    dimensions: [
      { column: 'tenant' },
      { column: 'country' },
      { column: 'tier' },
      { column: 'tags', unnest: true },
      { name: 'loud', expression: 'upper(country)' },
    ],
    measures: [
      { name: 'total', expression: 'sum(amount)' },
      { name: 'top', expression: 'max(peak)' },
      { name: 'filled', expression: 'sum(amount)', treat_nulls_as: '0' },
      { name: 'events', expression: 'sum(one)' },
      { name: 'countries', expression: 'count(DISTINCT country)' },
      { name: 'mean', expression: 'total / events', requires: ['total', 'events'] },
      { name: 'running', expression: 'sum(total)', requires: ['total'], window: 'time' },
    ],
  };
}

/** Opens a project whose one view is `events`, on a real engine, for the length of `work`. */
export async function withEvents(engine, { view, files = {}, fixtures, clock }, work) {
  const folder = await mkdtemp(join(tmpdir(), 'sluice-events-'));
  for (const [path, content] of Object.entries({ 'events.yaml': view, ...files }))
    await writeFile(join(folder, path), JSON.stringify(content, null, 1));
  const sandbox = { olap: engine, fixtures, server: async () => ({ kind: 'embedded' }) };
  const runtime = await openRuntime(folder, { environment: 'test', sandbox, clock });
  try {
    return await work(runtime);
  } finally {
    await runtime.close();
    await rm(folder, { recursive: true });
  }
}

/** Rows in a form that is equal when the answers are: fractions to 12 digits, and in one order unless the query fixes it. */
export function comparable(rows, query) {
  const cell = (value) =>
    typeof value === 'number' || value instanceof Decimal
      ? Number(Number(value.toString()).toPrecision(12)) + 0
      : value;
  const cells = rows.map((row) => row.map(cell));
  const names = [...(query.dimensions ?? []), ...(query.measures ?? [])].map(({ name }) => name);
  return {
    sortKeys: cells.map((row) => (query.sort ?? []).map(({ name }) => row[names.indexOf(name)])),
    rows: cells.map((row) => JSON.stringify(row)).sort(),
  };
}
