import { expect, test } from 'vitest';
import { clickhouseSyntax } from '../../../sql/syntax.ts';
import { significantTokens } from '../../../sql/tokens.ts';
import { openConnectors } from '../../../../testing/open-connectors.ts';
import { outsideDependency } from './isolation.ts';

const reachesOutside = (sql: string) =>
  outsideDependency(significantTokens(sql, clickhouseSyntax)) !== undefined;

test.each([
  ["INSERT INTO FUNCTION s3('x') SELECT 1", true],
  ["DESCRIBE TABLE url('x')", true],
  ["CREATE TABLE t (a Int8) ENGINE = URL('x', CSV)", true],
  ['CREATE TABLE t (a Int8) ENGINE Kafka', true],
  ["CREATE DICTIONARY d (a Int8) PRIMARY KEY a SOURCE(HTTP(url 'x'))", true],
  ["CREATE DICTIONARY d (a Int8) PRIMARY KEY a SOURCE(CLICKHOUSE(HOST 'x'))", true],
  ["CREATE DICTIONARY d (host Int8) PRIMARY KEY host SOURCE(CLICKHOUSE(TABLE 't'))", false],
  [
    'CREATE TABLE url (engine String, url String) ENGINE = ReplacingMergeTree AS SELECT engine FROM cars',
    false,
  ],
  ["SELECT url, 's3(x)', domain('https://example.com') FROM file('a.csv') -- url(x)", false],
])('%s reaches outside: %s', (sql, expected) => {
  expect(reachesOutside(sql)).toBe(expected);
});

test('each table function of the engine is either refused or known to stay here', async () => {
  const local =
    /^(numbers|zeros|primes|generate|fuzz|merge|timeSeries|prometheusQuery|view|(SQLStandard)?values$|format$|loop$|dictionary$|file(system)?$|input$|null$|sqlite$|arrowstream$|\w+Local$)/i;
  const { connectors, close } = openConnectors();
  const { rows } = await (
    await connectors.open('clickhouse')
  )
    .query('SELECT name FROM system.table_functions')
    .finally(close);
  expect(rows.length).toBeGreaterThan(50);
  expect(
    rows
      .flat()
      .map(String)
      .filter((name) => !local.test(name) && !reachesOutside(`SELECT * FROM ${name}('x')`)),
  ).toEqual([]);
});
