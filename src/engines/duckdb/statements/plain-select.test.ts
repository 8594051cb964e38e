import { expect, onTestFinished, test } from 'vitest';
import { openConnectors } from '../../../../testing/open-connectors.ts';

test.each([
  'SELECT 1 AS a, 2 AS a, 1 + 2',
  'SELECT range, range::TEXT FROM range(5000)',
  'FROM range(5000) ORDER BY range DESC',
  'SELECT 1 AS n UNION ALL SELECT 2 ORDER BY n DESC',
  'SELECT 1 AS n WHERE false',
  'SELECT * FROM range(9) FETCH FIRST 2 ROWS ONLY',
  'SELECT * FROM range(10) LIMIT 50%',
  "SELECT * FROM (PIVOT (VALUES ('a', 1), ('b', 2)) AS t(k, v) ON k USING sum(v))",
  "SELECT error('boom')",
  'SELECT nothing',
])('%s gives what it gives when it is prepared and streamed', async (sql) => {
  const { connectors, close } = openConnectors();
  onTestFinished(close);
  const duckdb = await connectors.open('duckdb');
  const ask = (parameters) =>
    duckdb.query(sql, { maxRows: 4500, parameters }).catch(({ message }) => message);
  expect(await ask(undefined)).toEqual(await ask({}));
});
