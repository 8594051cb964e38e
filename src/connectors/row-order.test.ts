import { expect, test } from 'vitest';
import { duckdbSyntax } from '../sql/syntax.ts';
import { stringType } from '../base/values/result.ts';
import { rowOrderOf } from './row-order.ts';

const columns = ['a', 'b'].map((name) => ({ name, type: stringType }));

test.each([
  ['SELECT a, b FROM t', 'none'],
  ["SELECT a, 'ORDER BY a' AS b FROM (FROM t ORDER BY a)", 'none'],
  ['SELECT a, sum(x) OVER (ORDER BY a) AS b FROM t', 'none'],
  ['SELECT a, b FROM t ORDER BY a UNION ALL SELECT a, b FROM u', 'none'],
  ['SELECT a, b FROM t ORDER BY B DESC NULLS LAST, 1 LIMIT 3;', 'b desc, a'],
  ['SELECT a, b FROM t UNION SELECT a, b FROM u ORDER BY "a"', 'a'],
  ['(SELECT a, b FROM t ORDER BY ALL DESC)', 'a desc, b desc'],
  ['WITH t AS (SELECT 1) SELECT x AS a, sum(y, z) AS b FROM t ORDER BY SUM(y,z), x', 'b, a'],
  ['SELECT t.* FROM t ORDER BY t.b', 'b'],
  ['SELECT a, t.b FROM t, u ORDER BY u.b', 'total'],
  ['SELECT a, b FROM t ORDER BY a, c', 'total'],
  ['SELECT a, b FROM t ORDER BY a + 1', 'total'],
])('%s is ordered by: %s', (sql, expected) => {
  const order = rowOrderOf(sql, columns, duckdbSyntax);
  expect(
    order.kind === 'keys'
      ? order.keys.map(({ name, desc }) => name + (desc ? ' desc' : '')).join(', ')
      : order.kind,
  ).toBe(expected);
});
