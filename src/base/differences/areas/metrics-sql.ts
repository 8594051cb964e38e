import { defineDifferences } from '../difference.ts';

export const metricsSqlDifferences = defineDifferences({
  'sql-statement': {
    severity: 'refused',
    rill: 'Rill refuses parentheses around a selected field, or around an argument of `date_trunc`.',
    instead: 'Leave them out.',
    example: 'SELECT (revenue) FROM sales',
  },
  'sql-reserved': {
    severity: 'refused',
    rill: 'This word is a keyword in MySQL, so Rill refuses it as a name.',
    instead: 'Put it in double quotes.',
    example: 'SELECT rank, revenue FROM sales',
  },
  'sql-comment': {
    severity: 'refused',
    rill: 'Rill refuses a comment with no space after its `--`, and an optimizer hint after `SELECT`.',
    instead: 'Put a space after the two dashes, and leave out the hint.',
    example: 'SELECT revenue FROM sales --all time',
  },
  'sql-spacing': {
    severity: 'refused',
    rill: 'Rill refuses a space between `CAST`, `now`, `date_add` or `date_sub` and its parenthesis, and a keyword that touches a number.',
    instead: 'Write `now()` and `7 DAY`.',
    example: 'SELECT revenue FROM sales WHERE ordered_at > now () - INTERVAL 7DAY',
  },
  'sql-negative': {
    severity: 'refused',
    warnsOnly: true,
    rill: 'Rill refuses a number with a sign in Metrics SQL.',
    instead: "Put the number in quotes, as in `'-1'`, or subtract an interval with `date_sub`.",
    example: 'SELECT revenue FROM sales WHERE quantity > -1',
  },
  'sql-literals-only': {
    severity: 'refused',
    rill: 'Rill takes only bare literals in an `IN` list and as the pattern of `LIKE`.',
    instead: 'Write the values out, or join comparisons with `OR`.',
    example: "SELECT revenue FROM sales WHERE ordered_at IN (CAST('2024-02-01' AS DATETIME))",
  },
  'sql-time-literal': {
    severity: 'refused',
    rill: "Rill refuses `TIMESTAMP '…'`, `DATE '…'` and a cast to `TIMESTAMP`.",
    instead: 'Write the time as plain text, or cast it to `DATETIME`.',
    example: "SELECT revenue FROM sales WHERE ordered_at > DATE '2024-02-01'",
  },
  'sql-interval': {
    severity: 'refused',
    rill: 'Rill takes an interval only as a bare whole number of `SECOND`, `MINUTE`, `HOUR`, `DAY`, `WEEK`, `MONTH` or `YEAR`, and adds it only to a text or to `now()`.',
    instead: "Write it as `'2024-02-01' - INTERVAL 7 DAY`.",
    example: "SELECT revenue FROM sales WHERE ordered_at > now() - INTERVAL '7 days'",
  },
  'sql-range-function-place': {
    severity: 'refused',
    rill: "Rill takes `time_range_start` and `time_range_end` only where they are compared directly with a dimension's bare name.",
    instead:
      "Move any arithmetic into the expression, as in `ordered_at >= time_range_start('P7D offset -1D')`.",
    example: "SELECT revenue FROM sales WHERE ordered_at >= time_range_start('P7D') - INTERVAL 1 DAY",
  },
  'sql-range-function-rule': {
    severity: 'refused',
    rill: "Rill refuses `time_range_start` and `time_range_end` in the row filter of a caller's rule.",
    instead: 'Count back from `now()`.',
    example: "rules: [{ row_filter: ordered_at >= time_range_start('P7D') }]",
  },
  'sql-trunc-filter': {
    severity: 'refused',
    rill: 'Rill refuses `date_trunc` in `WHERE` and `HAVING`.',
    instead: 'Give the selected `date_trunc` an alias, and filter by that.',
    example:
      "SELECT date_trunc('day', ordered_at) AS day FROM sales WHERE date_trunc('day', ordered_at) > '2024-02-01'",
  },
  'sql-subquery': {
    severity: 'refused',
    rill: 'Rill refuses a subquery that selects a `date_trunc`, groups by anything but the name of its dimension, or has a dimension in its `HAVING`.',
    instead: 'Select a plain dimension, leave out `GROUP BY`, and filter dimensions in `WHERE`.',
    example: 'SELECT revenue FROM sales WHERE country IN (SELECT country FROM sales GROUP BY 1)',
  },
  'sql-group-by': {
    severity: 'refused',
    rill: 'Rill takes only names and positions in `GROUP BY`.',
    instead: 'Leave out the clause, since rows are always grouped by the selected dimensions.',
    example: 'SELECT country, revenue FROM sales GROUP BY ALL',
  },
  'sql-order-by': {
    severity: 'refused',
    rill: 'Rill takes only the name of a selected column in `ORDER BY`, with `ASC` or `DESC`.',
    instead: 'Name the column, and leave out `NULLS LAST`.',
    example: 'SELECT country, revenue FROM sales ORDER BY 2 DESC',
  },
  'sql-limit': {
    severity: 'refused',
    rill: 'Rill refuses `OFFSET` without a `LIMIT` before it.',
    instead: 'Add a `LIMIT`.',
    example: 'SELECT country FROM sales ORDER BY country OFFSET 2',
  },
});
