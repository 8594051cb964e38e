import fc from 'fast-check';
import { expect, test } from 'vitest';
import { SluiceError } from '../../base/errors.ts';
import { metricsSqlSyntax, quoteString } from '../../sql/syntax.ts';
import { Decimal } from '../../base/values/result.ts';
import { maxFilterDepth } from '../query.ts';
import { compileMetricsFilter, compileMetricsSql } from './index.ts';

const scope = {
  now: Date.parse('2024-03-31T12:00:00Z'),
  differs() {},
  async fieldsOf(view) {
    if (view === 'closed') throw new SluiceError('denied', 'action not allowed');
    if (view.toLowerCase() !== 'sales') throw new SluiceError('not_found', `no metrics view "${view}"`);
    const timeDimensions = ['timestamp', 'shipped'];
    return {
      name: 'sales',
      dimensions: [...timeDimensions, 'country', 'size'],
      measures: ['revenue', 'count'],
      timeDimensions,
    };
  },
  async timeRange(_view, expression, dimension) {
    if (expression !== '1Y') throw new SluiceError('request', 'time expression: not known');
    const year = dimension === 'shipped' ? 2020 : 2010;
    return { start: Date.UTC(year, 0), end: Date.UTC(year + 1, 0) };
  },
};

const compile = (sql) => compileMetricsSql(sql, scope);
const filter = (sql) => compileMetricsFilter(sql, 'sales', scope);

test('a statement with every clause', async () => {
  const sql = `select count, DATE_TRUNC('MONTH', timestamp) AS month, \`Country\` -- a comment
    from Sales where size > 1 group by 2, "country" having revenue > 2 order by 1 desc, month limit 5, 10;`;
  const above = (name, value) => ({
    kind: 'condition',
    op: 'gt',
    operands: [
      { kind: 'name', name },
      { kind: 'value', value },
    ],
  });
  expect(await compile(sql)).toEqual({
    view: 'sales',
    dimensions: [{ name: 'month', floor: { dimension: 'timestamp', grain: 'month' } }, { name: 'country' }],
    measures: [{ name: 'count' }],
    where: above('size', 1),
    having: above('revenue', 2),
    sort: [
      { name: 'count', desc: true },
      { name: 'month', desc: false },
    ],
    limit: 10,
    offset: 5,
  });
});

test.each([
  ['size = -3', -3],
  ['size = -0.10', -0.1],
  ['size = 0.12345678901234567890', new Decimal('0.1234567890123456789')],
  ['size = TRUE', 1],
  ['size = ?', null],
  ["country = 'D' 'K'", 'DK'],
  ["country = _utf8'DK'", 'DK'],
  ['size = 1e3', 1000],
  ['size = 9007199254740993', 9007199254740993n],
  [String.raw`country = 'it''s \'a\'\n\\ 5\%'`, "it's 'a'\n\\ 5\\%"],
  ['timestamp > now() - INTERVAL 1 MONTH + INTERVAL 2 HOUR', '2024-03-02T14:00:00Z'],
  ["timestamp > date_sub(now(), INTERVAL '7' DAY)", '2024-03-24T12:00:00Z'],
  ["timestamp > date_add('2024-01-01', INTERVAL -1 SECOND)", '2023-12-31T23:59:59Z'],
  ["CAST(timestamp AS DATETIME) > CAST('2024-01-01 10:00:00+01' AS TIMESTAMP)", '2024-01-01 10:00:00+01'],
  ["timestamp > TIMESTAMP '2024-01-01 10:00:00.00025' + INTERVAL '2 days'", '2024-01-03T10:00:00.00025Z'],
  ["timestamp > time_range_start('1Y')", '2010-01-01T00:00:00Z'],
  ["shipped < time_range_end('1Y') - INTERVAL 1 DAY", '2020-12-31T00:00:00Z'],
])('the value in %s', async (sql, value) => {
  expect((await filter(sql)).operands[1].value).toEqual(value);
});

test.each([
  ['2024', '2024-01-02T00:00:00Z'],
  ['2024/2/1 3:04', '2024-02-02T03:04:00Z'],
  ['2/1/24', '2024-02-02T00:00:00Z'],
  ['02-01-2024', '2024-01-03T00:00:00Z'],
  ['1 February 2024 3:30 PM', '2024-02-02T15:30:00Z'],
  ['Feb 1st, 2024', '2024-02-02T00:00:00Z'],
  ['Thu, 01 Feb 2024 10:00:00 GMT', '2024-02-02T10:00:00Z'],
  ['20240201103000', '2024-02-02T10:30:00Z'],
  ['1706781600', '2024-02-02T10:00:00Z'],
  ['2024-02-01 10:00:00.5 +0530', '2024-02-02T10:00:00+05:30'],
])('a day after %s', async (text, value) => {
  expect((await filter(`shipped > INTERVAL 1 DAY + '${text}'`)).operands[1].value).toBe(value);
});

// A row has a statement in which {met|missed} marks what Rill refuses, and the nearest thing that it accepts.
test.each([
  ['sql-statement', 'SELECT {(count)|ALL count} FROM sales'],
  ['sql-reserved', `SELECT date_trunc('day', shipped) AS {range|"range"} FROM sales`],
  ['sql-comment', 'SELECT count FROM sales {--note|-- note}'],
  ['sql-comment', 'SELECT /*+ MAX_EXECUTION_TIME({5|x}) */ count FROM sales'],
  ['sql-comment', 'SELECT {/*+ HASH_AGG() */|/* HASH_AGG() */} count FROM sales'],
  ['sql-spacing', 'SELECT count FROM sales WHERE shipped < {now ()|now(3)}'],
  ['sql-spacing', 'SELECT count FROM sales WHERE size = {1AND|1.0AND} size = 1'],
  ['sql-negative', "SELECT count FROM sales WHERE size > {+1|'-1'}"],
  ['sql-literals-only', 'SELECT count FROM sales WHERE size IN ({(1)|1}, 2)'],
  ['sql-literals-only', "SELECT count FROM sales WHERE country LIKE {country|'a' ESCAPE '\\\\'}"],
  ['sql-time-literal', "SELECT count FROM sales WHERE shipped > {DATE |}'2024-01-01'"],
  [
    'sql-time-literal',
    "SELECT count FROM sales WHERE shipped > CAST('2024-01-01' AS {TIMESTAMP|DATETIME(3)})",
  ],
  ['sql-interval', "SELECT count FROM sales WHERE shipped > now() - INTERVAL {'7' DAY|7 SQL_TSI_DAY}"],
  ['sql-interval', 'SELECT count FROM sales WHERE shipped > now() - INTERVAL 1 {QUARTER|YEAR}'],
  [
    'sql-interval',
    'SELECT count FROM sales WHERE shipped > {CAST(now() AS DATETIME)|(now())} - INTERVAL 1 DAY',
  ],
  ['sql-range-function-place', "SELECT count FROM sales WHERE {(shipped)|shipped} > time_range_end('1Y')"],
  [
    'sql-range-function-place',
    "SELECT count FROM sales WHERE shipped > CAST(time_range_end('1Y'){ - INTERVAL 1 DAY|} AS DATETIME)",
  ],
  [
    'sql-range-function-place',
    "SELECT date_trunc('day', shipped) day FROM sales WHERE {day|shipped} > time_range_end('1Y')",
  ],
  [
    'sql-trunc-filter',
    "SELECT date_trunc('day', shipped) day FROM sales WHERE {date_trunc('day', shipped)|day} > now()",
  ],
  ['sql-subquery', 'SELECT count FROM sales WHERE size IN (SELECT size s FROM sales GROUP BY {1|size})'],
  ['sql-subquery', 'SELECT count FROM sales WHERE size IN (SELECT size FROM sales HAVING {size|count} > 1)'],
  ['sql-group-by', 'SELECT size FROM sales GROUP BY {ALL|1 DESC}'],
  ['sql-order-by', 'SELECT size FROM sales ORDER BY {1|size}'],
  ['sql-order-by', 'SELECT size FROM sales ORDER BY size {NULLS LAST|ASC}'],
  ['sql-limit', 'SELECT size FROM sales {|LIMIT 1} OFFSET 1'],
  ['name-case', 'SELECT {SIZE FROM sales|size FROM SALES}'],
  ['name-case', 'SELECT count FROM sales WHERE size IN (SELECT size FROM {SALES|sales})'],
])('%s in %s', async (id, marked) => {
  const reportsOf = async (choice) => {
    const ids = [];
    await compileMetricsSql(marked.replace(/\{(.*)\|(.*)\}/, choice), {
      ...scope,
      differs: (each) => ids.push(each),
    });
    return ids;
  };
  expect([await reportsOf('$1'), await reportsOf('$2')]).toEqual([[id], []]);
});

test("a rule's subquery may name any table, and its time range is reported", async () => {
  const ids = [];
  const sql = "size IN (SELECT size FROM other WHERE shipped > time_range_start('1Y'))";
  await compileMetricsFilter(sql, 'sales', { ...scope, differs: (id) => ids.push(id) });
  expect(ids).toEqual(['sql-range-function-rule']);
});

test('a subquery carries the measures that its HAVING reads', async () => {
  const { operands } = await filter(
    'country IN (SELECT country FROM sales HAVING count > 1 OR count < revenue)',
  );
  expect(operands[1]).toMatchObject({
    dimension: { name: 'country' },
    measures: [{ name: 'count' }, { name: 'revenue' }],
  });
});

// ‸ marks where the error must point.
test.each([
  ['‸WITH a AS (SELECT 1) SELECT 1', 'WITH is not supported'],
  ['SELECT ‸* FROM sales', '"*" is not supported'],
  ['SELECT ‸count(*) FROM sales', 'name a measure'],
  ['SELECT ‸sum(revenue) FROM sales', 'only dimensions, measures and date_trunc'],
  ['SELECT revenue ‸/ count FROM sales', 'arithmetic is not supported'],
  ['SELECT ‸contry FROM sales', 'did you mean "country"?'],
  ['SELECT ‸sales.country FROM sales', 'a field is named alone'],
  ['SELECT country ‸revenue FROM sales', '"country" cannot be renamed'],
  ["SELECT date_trunc(‸'mnth', timestamp) FROM sales", 'did you mean "month"?'],
  ["SELECT date_trunc('day', ‸country) FROM sales", 'is not a time dimension'],
  ['SELECT country FROM ‸sails', 'no metrics view "sails"'],
  ['SELECT country FROM ‸(SELECT country FROM sales)', 'not a subquery'],
  ['SELECT country FROM sales s ‸JOIN sales t', 'joins are not supported'],
  ['SELECT country FROM sales ‸UNION SELECT country FROM sales', 'are not supported'],
  ['SELECT country FROM sales; ‸SELECT 1', 'only one statement'],
  ['SELECT country, size FROM sales ‸GROUP BY 1', 'lacks "size"'],
  ['SELECT country FROM sales GROUP BY country, ‸size', 'which is not selected'],
  ['SELECT country, count FROM sales GROUP BY 1, ‸2', 'names the measure'],
  ['SELECT country FROM sales GROUP BY 1 ‸WITH ROLLUP', 'expected the end'],
  ['SELECT count FROM sales HAVING ‸size > 1', 'filter it with WHERE'],
  ['SELECT country FROM sales ORDER BY ‸revenue', 'add it to the select list'],
  ['SELECT country FROM sales ORDER BY ‸2', 'position from 1 to 1'],
  ['SELECT country FROM sales ORDER BY 1 NULLS ‸FIRST', 'NULLs always sort last'],
  ['SELECT country FROM sales LIMIT ‸-1', 'a whole number of rows'],
  ['SELECT country FROM sales LIMIT 1, 2 ‸OFFSET 3', 'clauses come once each'],
  ['SELECT count FROM sales WHERE ‸revenue > 1', 'filter it with HAVING'],
  ['SELECT count FROM sales WHERE country = ‸"DK"', 'text takes single quotes'],
  ["SELECT count FROM sales WHERE country = ‸'DK", 'this string is never closed'],
  ["SELECT count FROM sales WHERE country LIKE 'a' ‸ESCAPE '!'", 'the only escape character'],
  ['SELECT count FROM sales WHERE ‸NOT size = 1', 'NOT cannot stand before'],
  ['SELECT count FROM sales WHERE size = 1 + ‸1', 'arithmetic is not supported'],
  ['SELECT count FROM sales WHERE size IN (‸)', 'at least one value'],
  ['SELECT count FROM sales WHERE ‸CAST(country AS DATETIME) > now()', 'is not a time dimension'],
  ["SELECT count FROM sales WHERE shipped > ‸time_range_end('?')", 'time expression: not known'],
  ['SELECT count FROM sales WHERE shipped > now() + ‸INTERVAL 9000 YEAR', 'leaves the years'],
  ['SELECT count FROM sales WHERE size IN (SELECT size FROM ‸closed)', 'the same metrics view'],
  ['SELECT count FROM sales WHERE size IN (‸SELECT size, count FROM sales)', 'exactly one dimension'],
  ['SELECT count FROM sales WHERE size IN (SELECT size FROM sales ‸LIMIT 1)', 'a subquery cannot have'],
])('%s', async (marked, problem) => {
  const failure = compile(marked.replace('‸', ''));
  await expect(failure).rejects.toThrow(problem);
  await expect(failure).rejects.toThrow(`at column ${marked.indexOf('‸') + 1}:`);
});

test('an error in a statement of several lines shows its line', async () => {
  await expect(compile('SELECT count\nFROM sales, x\nLIMIT 1')).rejects.toThrow(
    'metrics sql: joins are not supported; a query reads one metrics view\n  at line 2, column 11: FROM sales, x\n                                  ^',
  );
});

test('a denial passes through unchanged', async () => {
  await expect(compile('SELECT a FROM closed')).rejects.toMatchObject({
    kind: 'denied',
    message: 'action not allowed',
  });
});

test('nesting has a limit, and length has none', async () => {
  const nested = (depth) => `${'('.repeat(depth)}size = 1${')'.repeat(depth)}`;
  expect(await filter(nested(maxFilterDepth))).toMatchObject({ op: 'eq' });
  await expect(filter(nested(maxFilterDepth + 1))).rejects.toMatchObject({ kind: 'limit' });
  await expect(filter('now('.repeat(20_000))).rejects.toMatchObject({ kind: 'limit' });
  await expect(filter(Array(20_000).fill('size').join(' = '))).rejects.toMatchObject({ kind: 'limit' });
  expect((await filter(Array(5000).fill('size = 1').join(' OR '))).operands).toHaveLength(5000);
});

test('any text, once quoted, is read back as itself', async () => {
  const law = fc.asyncProperty(
    fc.string({ unit: fc.constantFrom(...Array.from("'\\%_n\n#-a")) }),
    async (text) => {
      expect((await filter(`country = ${quoteString(text, metricsSqlSyntax)}`)).operands[1].value).toBe(text);
    },
  );
  await fc.assert(law, { seed: 1, numRuns: 300 });
});

const statements = [
  "SELECT date_trunc ( 'day' , timestamp ) AS day , count FROM sales GROUP BY 1 HAVING revenue > 1.5 ORDER BY 2 DESC LIMIT 1 , 2 ;",
  "SELECT size FROM sales WHERE ( size NOT BETWEEN - 1 AND 2 OR size IS NOT TRUE ) AND country NOT LIKE 'a' AND size IN ( 1 , NULL )",
  'SELECT count FROM sales WHERE size IN ( SELECT size FROM sales WHERE shipped > date_add ( now ( ) , INTERVAL 1 DAY ) )',
  "SELECT count FROM sales WHERE shipped < time_range_end ( '1Y' ) - INTERVAL 2 WEEK OR shipped = CAST ( '2024-01-01' AS DATETIME )",
].map((sql) => sql.split(' '));
const words = [
  ...new Set(statements.flat()),
  '',
  "'",
  '`',
  '/*',
  '*',
  '.',
  '1e999',
  '9'.repeat(30),
  'constructor',
  '\n',
];
const edits = fc.array(fc.tuple(fc.nat(), fc.nat(2), fc.constantFrom(...words)), { maxLength: 3 });
const damaged = fc
  .tuple(fc.constantFrom(...statements), edits)
  .map(([statement, changes]) =>
    changes
      .reduce((sql, [at, removed, word]) => sql.toSpliced(at % sql.length, removed, word), statement)
      .join(' '),
  );

test('any text gives a query, or an error that points into it', async () => {
  let queries = 0;
  const law = fc.asyncProperty(
    fc.oneof({ arbitrary: damaged, weight: 9 }, fc.string({ unit: 'binary' })),
    (sql) =>
      compile(sql).then(
        () => {
          queries++;
        },
        (error) => {
          expect(error).toBeInstanceOf(SluiceError);
          const [, column] = /^metrics sql: .+\n {2}at (?:line \d+, )?column (\d+):.*\n +\^$/s.exec(
            error.message,
          );
          expect(Number(column)).toBeLessThanOrEqual(sql.length + 1);
        },
      ),
  );
  await fc.assert(law, { seed: 2, numRuns: 4000 });
  expect(queries).toBeGreaterThan(400);
});
