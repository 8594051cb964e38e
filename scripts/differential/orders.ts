// The one table that every random project is built on, and its rollups.
import type { EngineName } from './engines.ts';
import type { Random } from './random.ts';

export const countries = ['DK', 'US', 'IN', "Côte d'Or"];
export const channels = ['web', 'app', 'Store', ''];
export const tenants = ['acme', 'zenith', "o'neil"];
export const tags = ['new', 'promo', 'bulk'];
export const hour = 3_600_000;
export const day = 24 * hour;

/** Each column's type on DuckDB and on ClickHouse. */
const columns = {
  ordered_at: { duckdb: 'TIMESTAMP', clickhouse: "DateTime64(3, 'UTC')" },
  shipped_at: { duckdb: 'TIMESTAMP', clickhouse: "Nullable(DateTime('UTC'))" },
  due_on: { duckdb: 'DATE', clickhouse: 'Date' },
  country: { duckdb: 'VARCHAR', clickhouse: 'Nullable(String)' },
  channel: { duckdb: 'VARCHAR', clickhouse: 'String' },
  tenant: { duckdb: 'VARCHAR', clickhouse: 'String' },
  is_gift: { duckdb: 'BOOLEAN', clickhouse: 'Nullable(Bool)' },
  qty: { duckdb: 'INTEGER', clickhouse: 'Int32' },
  amount: { duckdb: 'DECIMAL(9, 2)', clickhouse: 'Nullable(Decimal(9, 2))' },
  cost: { duckdb: 'DOUBLE', clickhouse: 'Float64' },
  tags: { duckdb: 'VARCHAR[]', clickhouse: 'Array(String)' },
};

export function quoted(text: string): string {
  return `'${text.replaceAll("'", "''")}'`;
}

/** The rows crowd around a new year, a leap day, and the clock changes of March 2024. */
export function ordersSql(random: Random, engine: EngineName): string {
  const orNull = (value: string | number | boolean) => (random.chance(0.15) ? 'NULL' : value);
  const time = (instant: number, length = 19) =>
    quoted(new Date(instant).toISOString().slice(0, length).replace('T', ' '));
  const rows = Array.from({ length: 20 + random.below(20) }, () => {
    const near = random.pick(
      '2023-11-01',
      '2023-12-27',
      '2024-01-28',
      '2024-02-24',
      '2024-03-05',
      '2024-03-26',
    );
    const ordered =
      Date.parse(near) + random.below(10) * day + random.pick(0, 1, 1) * random.below(96) * (hour / 4);
    const values = [
      time(ordered),
      orNull(time(ordered + random.below(90) * hour)),
      time(ordered + 7 * day, 10),
      orNull(quoted(random.pick(...countries))),
      quoted(random.pick(...channels)),
      quoted(random.pick(...tenants)),
      orNull(random.chance(0.5)),
      random.pick(0, 1, 1, 2, 3, 5),
      orNull(quoted((random.below(90_000) / 100).toFixed(2))),
      // Quarters add up exactly, so that the order of a sum cannot decide a tie.
      (random.below(2000) - 100) / 4,
      `[${random.some(random.below(4), tags).map(quoted).join(', ')}]`,
    ];
    return `(${values.join(', ')})`;
  }).join(',\n');

  const typed = Object.entries(columns).map(([name, types]) => ({ name, type: types[engine] }));
  const spellings = {
    duckdb: `SELECT ${typed.map(({ name, type }) => `${name}::${type} AS ${name}`).join(', ')}\nFROM (VALUES\n${rows}\n) t(${Object.keys(columns).join(', ')})`,
    clickhouse: `SELECT * FROM values(${quoted(typed.map(({ name, type }) => `${name} ${type}`).join(', '))},\n${rows}\n)`,
  };
  return spellings[engine];
}

/** A rollup's costs are multiplied by `mark`, so that an answer shows which table gave it. */
export function rollupSql(engine: EngineName, grain: string, mark: number, where: string): string {
  const bucket = `CAST(date_trunc('${grain}', o.ordered_at) AS ${columns.ordered_at[engine]})`;
  return `SELECT ${bucket} AS ordered_at, country, tenant, sum(o.cost) * ${mark} AS cost, sum(o.amount) AS amount FROM orders o WHERE ${where} GROUP BY 1, 2, 3`;
}
