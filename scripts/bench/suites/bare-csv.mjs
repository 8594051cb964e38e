// The baseline for a fixture: DuckDB reads a CSV file into a table, and answers one query.
import { createRequire } from 'node:module';

const { DuckDBInstance } = createRequire(import.meta.url)('@duckdb/node-api');
const connection = await (await DuckDBInstance.create(':memory:')).connect();
await connection.run('CREATE TABLE orders AS FROM read_csv($1)', [process.argv[2]]);
(await connection.runAndReadAll('SELECT country, sum(amount) FROM orders GROUP BY ALL')).getRows();
