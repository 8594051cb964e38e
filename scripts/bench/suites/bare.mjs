// The baseline: the statements in a JSON file through the driver alone, one at a time or as many as the second
// argument says.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';

const [path, atOnce = '1'] = process.argv.slice(2);
const { engine, orders, statements } = JSON.parse(readFileSync(path, 'utf8'));

/** Each gives a function that opens a connection, which is a function that runs a statement. */
const engines = {
  async duckdb() {
    // Sluice also loads the driver with `require`, which is faster than `import`.
    const { DuckDBInstance } = createRequire(import.meta.url)('@duckdb/node-api');
    const instance = await DuckDBInstance.create(':memory:');
    await (await instance.connect()).run(`SET GLOBAL TimeZone = 'UTC'; CREATE TABLE orders AS ${orders}`);
    return async () => {
      const connection = await instance.connect();
      return async (sql) => (await connection.runAndReadAll(sql)).getRows();
    };
  },
  async clickhouse() {
    const { createClient } = await import('@clickhouse/client');
    const { createChdbConnection } = await import('chdb/connection');
    const connect = () => createClient({ connection: createChdbConnection({ path: ':memory:' }) });
    await connect().command({
      query: `CREATE TABLE orders ENGINE = MergeTree ORDER BY tuple() AS ${orders}`,
    });
    return () => {
      const client = connect();
      return async (query) => (await client.query({ query, format: 'JSONCompact' })).json();
    };
  },
};

const open = await engines[engine]();
const waiting = statements.values();
await Promise.all(
  Array.from({ length: Number(atOnce) }, async () => {
    const run = await open();
    for (const sql of waiting) await run(sql);
  }),
);
