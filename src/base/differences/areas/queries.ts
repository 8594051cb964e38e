import { defineDifferences } from '../difference.ts';

const compared = 'time_range: { expression: 2024-03 }\ncomparison_time_range: { expression: 2024-02 }';
const byDay = '{ name: day, compute: { time_floor: { dimension: ordered_at, grain: day } } }';
const delta = (measure: string) => `{ name: change, compute: { comparison_delta: { measure: ${measure} } } }`;
const share = (measure: string) => `{ name: share, compute: { percent_of_total: { measure: ${measure} } } }`;

export const queryDifferences = defineDifferences({
  'name-case': {
    severity: 'refused',
    rill: 'Rill finds a field or an alias only in its exact case.',
    instead: 'Spell the name as it is declared.',
    example: 'measures: [{ name: Revenue }] # the view declares "revenue"',
  },
  'keyword-case': {
    severity: 'refused',
    rill: 'Rill takes grains and operators only in lower case, and a time zone only in its official case.',
    instead: 'Write them as in `day`, `in` and `Europe/Paris`.',
    example: 'time_zone: europe/paris',
  },
  'computed-name': {
    severity: 'refused',
    rill: 'Rill refuses a computed field that has the name of a dimension or measure of the view.',
    instead: 'Choose another name; only a floor may keep the name of its own dimension.',
    example: 'measures: [{ name: revenue, compute: { count: true } }]',
  },
  'query-key': {
    severity: 'refused',
    warnsOnly: true,
    rill: 'Rill does not look for a metrics query under the key `query`.',
    instead: 'Move its keys up one level.',
    example: 'type: api\nmetrics:\n  query: { metrics_view: sales, measures: [{ name: revenue }] }',
  },
  'empty-select': {
    severity: 'refused',
    rill: 'Rill fails on raw rows with display names, and on a `where` spine in a query with no dimension.',
    instead: 'Leave out `use_display_names`, or the spine.',
    example: 'rows: true\nuse_display_names: true',
  },

  'having-unselected': {
    severity: 'refused',
    rill: 'Rill lets `having` name only what the query selects.',
    instead: 'Select the measure too.',
    example: 'SELECT country FROM sales HAVING revenue > 100',
  },
  'null-operand': {
    severity: 'refused',
    rill: 'Rill takes a null only on the right of `eq` and `neq`, or among the values of `in` and `nin`.',
    instead: 'Put the field first, and compare it with `eq` or `neq`.',
    example: 'where: { cond: { op: eq, exprs: [{ val: null }, { name: country }] } }',
  },
  'field-on-the-right': {
    severity: 'differs',
    rill: 'Rill reads a field on the right of `=` or `!=` as NULL, so it only tests whether the left side is NULL.',
    instead: 'Put the field on the left, and compare two fields in a dimension of the view.',
    example: "SELECT revenue FROM sales WHERE 'DK' = country",
  },
  'filter-shape': {
    severity: 'refused',
    rill: 'Rill fails on an empty `and` or `or` inside another condition, and on an `in` or `nin` that has no values or has a list among several.',
    instead: 'Leave out the empty group, and give the values as one list.',
    example: 'where: { cond: { op: in, exprs: [{ name: country }] } }',
  },
  'value-type': {
    severity: 'refused',
    rill: "Rill leaves it to the engine to convert between a filter's value and the field, and here the engine fails.",
    instead: "Give a value of the field's own type, such as `'10'` for a text or `2024-01-31` for a date.",
    example: 'where: { cond: { op: eq, exprs: [{ name: country }, { val: 1 }] } }',
  },
  'big-number': {
    severity: 'differs',
    rill: 'Rill compares this number as a double, so its neighbours match too.',
    instead: 'Put the number in quotes.',
    example: 'SELECT revenue FROM sales WHERE serial = 9007199254740995',
  },
  'decimal-condition': {
    severity: 'refused',
    engine: 'clickhouse',
    rill: 'On ClickHouse, Rill fails on a decimal field that stands alone as a condition.',
    instead: 'Compare it with 0.',
    example: 'SELECT revenue FROM sales WHERE discount',
  },
  'decimal-in': {
    severity: 'differs',
    engine: 'clickhouse',
    rill: 'On ClickHouse, Rill lets the engine cut this number to the scale of the decimal, so `in` looks for its neighbour.',
    instead: 'Put the number in quotes, or compare with `=`.',
    example:
      '-- price is a Decimal(9, 2). Rill looks for 34.04.\nSELECT revenue FROM sales WHERE price IN (34.05)',
  },
  'list-subquery': {
    severity: 'refused',
    rill: 'Rill filters a list that is not selected only if it stands on the left, and never by a subquery.',
    instead: 'Compare the list with values, or select it.',
    example: 'SELECT revenue FROM sales WHERE tag IN (SELECT tag FROM sales)',
  },
  'list-filter-rows': {
    severity: 'differs',
    engine: 'clickhouse',
    rill: 'On ClickHouse, Rill tests each element of the list as a row of its own, so a row may count twice or not at all.',
    instead: 'Filter a list with `in` or `nin`.',
    example: "SELECT revenue FROM sales WHERE tag != 'new'",
  },

  'page-text': {
    severity: 'differs',
    rill: 'Rill reads an empty `limit` as 0, and a quoted `limit` or `offset` that starts with 0 as an octal number.',
    instead: 'Write a plain number, or leave the key out.',
    example: "limit: '010' # 8 rows in production",
  },
  'tied-page': {
    severity: 'differs',
    rill: 'Rill breaks no ties, so it may put other rows on this page than Sluice does.',
    instead: 'Add the dimensions to the sort.',
    example: 'SELECT country, orders FROM sales ORDER BY orders LIMIT 3 # two countries tie for third',
  },
  'window-limit': {
    severity: 'differs',
    rill: 'Rill applies the limit and the offset before it computes the window measure, so the window sees only the rows on the page.',
    instead: 'Add the window measure to the sort, or leave out the limit and the offset.',
    example: 'SELECT day, running_total FROM sales ORDER BY day DESC LIMIT 7',
  },
  'lost-offset': {
    severity: 'differs',
    rill: 'Rill ignores the offset and gives the first page if it adds two or more layers after it sorts. Each derived measure, spine or comparison is a layer.',
    instead: 'Add the last derived measure or comparison to the sort.',
    example: `dimensions: [{ name: country }]\nmeasures: [${share('margin')}] # margin is derived\nsort: [{ name: country }]\noffset: 10`,
  },
  'spine-limit': {
    severity: 'differs',
    rill: 'If a time spine is sorted only by other dimensions, Rill pages those and then gives every bucket of each.',
    instead: 'Add the time to the sort.',
    example: `dimensions: [{ name: country }, ${byDay}]\nspine: { time: {} }\nsort: [{ name: country }]\nlimit: 5`,
  },

  leaderboard: {
    severity: 'refused',
    rill: 'For a comparison by one dimension, with one sort field and a limit of at most 250, Rill takes a short cut that fails on these measures.',
    instead: 'Select each compared measure and no percent, or add a second sort field.',
    example: `dimensions: [{ name: country }]\nmeasures: [{ name: orders }, ${delta('revenue')}]\nsort: [{ name: orders }]\nlimit: 10\n${compared}`,
  },
  'leaderboard-rows': {
    severity: 'differs',
    rill: 'For a comparison by one dimension, with one sort field and a limit of at most 250, Rill reads the other time range only for the values on the page. Here that gives other numbers.',
    instead: 'Add a second sort field.',
    example: `dimensions: [{ name: country }]\nmeasures: [{ name: grand_total }, ${delta('grand_total')}]\nsort: [{ name: country }]\nlimit: 10\n${compared}`,
  },
  'comparison-cte': {
    severity: 'differs',
    rill: 'Under `rill.metrics.approximate_comparisons_cte`, Rill reads the other time range only for the groups of the sorted one, so a window there misses the rest.',
    instead: 'Sort by a second field too, or leave that variable off.',
    example:
      '# grand is a window measure.\nmeasures: [{ name: grand }, { name: before, compute: { comparison_value: { measure: grand } } }]\nsort: [{ name: grand }]',
  },
  'comparison-range': {
    severity: 'refused',
    rill: 'Rill needs `time_dimension` to be written the same in both ranges, even if it names the default.',
    instead: 'Give it in both ranges, or in neither.',
    example:
      'time_range: { expression: 2024-03, time_dimension: shipped_at }\ncomparison_time_range: { expression: 2024-02 }',
  },
  'comparison-start': {
    severity: 'refused',
    rill: 'Rill needs both ranges to have a start if the time is floored, even when no measure compares.',
    instead: 'Leave out the comparison range.',
    example: `dimensions: [${byDay}]\ntime_range: { end: 2024-04-01T00:00:00Z }\ncomparison_time_range: { expression: 2024-02 }`,
  },
  'comparison-time': {
    severity: 'refused',
    rill: "Rill gives `comparison_time` only for a floor of the view's `timeseries`, and fails if it is the only sort field.",
    instead: 'Floor the `timeseries`, and sort by that floor.',
    example: 'measures: [{ name: then, compute: { comparison_time: { dimension: shipped_at } } }]',
  },
  'comparison-buckets': {
    severity: 'differs',
    rill: 'Rill lines up these buckets by a count of units in UTC, so they pair with the wrong ones or with none.',
    instead:
      'Floor the time, start both ranges at the start of a bucket, and compare in UTC if the clocks change.',
    example: `dimensions: [${byDay}]\nmeasures: [${delta('revenue')}]\ntime_zone: America/New_York\n${compared}`,
  },
  'where-spine-comparison': {
    severity: 'differs',
    rill: 'Rill does not move the buckets of a `where` spine on the comparison side, so the compared values are lost.',
    instead: 'Use a time spine.',
    example: `dimensions: [${byDay}]\nmeasures: [${delta('revenue')}]\nspine: { where: {} }\n${compared}`,
  },
  'nulls-as-comparison': {
    severity: 'differs',
    rill: 'For a row that only the comparison range has, Rill ignores `treat_nulls_as` in a delta, a ratio, and a measure listed before the first comparison.',
    instead: 'Select `comparison_value` first and the measure after it, and subtract them yourself.',
    example: `dimensions: [{ name: country }]\nmeasures: [${delta('units')}] # units has treat_nulls_as: 0\n${compared}`,
  },
  'nulls-as-order': {
    severity: 'differs',
    rill: 'If a measure is listed after a derived measure or a comparison, Rill ignores its `treat_nulls_as` in the later measures that read it.',
    instead: 'List it first.',
    example: 'SELECT margin, units, double_units FROM sales WHERE false',
  },

  'null-total': {
    severity: 'refused',
    rill: 'Rill fails on a `percent_of_total` whose total is NULL, as a sum over no rows is.',
    instead: 'Give the measure `treat_nulls_as: 0`.',
    example: `measures: [${share('revenue')}]\ntime_range: { expression: '1999' }`,
  },
  'total-rounding': {
    severity: 'differs',
    rill: 'Rill rounds the total of a `percent_of_total` to six decimal places before it divides.',
    instead: 'Round or scale the measure, or give the test a `tolerance`.',
    example: `measures: [${share('average_price')}]`,
  },
  'percent-limits': {
    severity: 'refused',
    rill: 'Rill fails on a `percent_of_total` in a subquery, on two of one measure, and on one whose `where` names a floor.',
    instead: 'Ask for each percent once, in the outer query, and filter time with a time range.',
    example: `dimensions: [${byDay}]\nmeasures: [${share('revenue')}]\nwhere: { cond: { op: gte, exprs: [{ name: day }, { val: 2024-03-01 }] } }`,
  },
  'percent-floor': {
    severity: 'differs',
    rill: 'For the total of a `percent_of_total`, Rill applies a filter on a floored time to the time itself.',
    instead: 'Filter time with a time range.',
    example: `dimensions: [${byDay.replace('day', 'ordered_at')}]\nmeasures: [${share('revenue')}]\nwhere: { cond: { op: eq, exprs: [{ name: ordered_at }, { val: 2024-03-01 }] } }`,
  },
  'window-unpartitioned': {
    severity: 'differs',
    rill: 'Rill ignores the `order` and the `frame` of a window that has `partition: false`.',
    instead: 'Leave out `partition: false`, and select no other dimension than those in `order`.',
    example: 'window: { partition: false, order: ordered_at }',
  },
  'time-of-day': {
    severity: 'differs',
    rill: 'Rill shows a time of day as a timestamp in the year 1.',
    instead: 'Cast it to text.',
    example: "dimensions: [{ name: opens, expression: 'opened_at::TIME' }]",
  },
  'wide-pivot': {
    severity: 'refused',
    rill: 'Rill refuses a pivot of more than 15,000 columns, counting each measure for each pivoted value.',
    instead: 'Filter the pivoted dimension, or select fewer measures.',
    example: 'dimensions: [{ name: country }, { name: order_id }]\npivot_on: [order_id]',
  },
  'empty-pivot': {
    severity: 'refused',
    rill: 'Rill fails on a pivot that ends up with no column, and on DuckDB its later queries may fail too. On ClickHouse it fails on any pivot of no rows.',
    instead: 'Select a dimension that is not pivoted, and on ClickHouse check first that there are rows.',
    example: "dimensions: [{ name: country }]\npivot_on: [country]\ntime_range: { expression: '1999' }",
  },

  'field-named-like-column': {
    severity: 'refused',
    engine: 'clickhouse',
    rill: 'On ClickHouse, Rill does not build a view in which a measure, an expression or an unnested list has the name of a column.',
    instead: 'Rename the field, or the column.',
    example: 'measures: [{ name: amount, expression: sum(amount) }]',
  },
  'alias-hides-column': {
    severity: 'differs',
    engine: 'clickhouse',
    rill: "On ClickHouse, a selected dimension hides the table's column of the same name, so under Rill other fields and filters read the dimension in its place.",
    instead: 'Give the dimension a name that no column has.',
    example: 'dimensions: [{ name: channel, column: source }] # the table has a column "channel" too',
  },
  'question-mark': {
    severity: 'refused',
    engine: 'clickhouse',
    rill: 'On ClickHouse, Rill mistakes a `?` in an expression or a row filter for a parameter, even inside quotes, and fails.',
    instead: 'In a text, write it as `\\x3F`.',
    example: `dimensions: [{ name: is_web, expression: "match(url, '^https?:')" }]`,
  },
  'lookup-filter': {
    severity: 'differs',
    engine: 'clickhouse',
    rill: 'Under Rill, a filter on a lookup drops every row whose key the dictionary lacks, even if its default value matches.',
    instead: 'Filter on a dimension that holds the key, or write the lookup as a `dictGet` expression.',
    example: "SELECT revenue FROM sales WHERE country_name != 'Denmark'",
  },
  'lookup-distinct': {
    severity: 'differs',
    engine: 'clickhouse',
    rill: 'For `count_distinct` of a lookup, Rill counts the keys and not the values that they stand for.',
    instead: 'Count a dimension that holds the key, or write the lookup as a `dictGet` expression.',
    example: 'measures: [{ name: regions, compute: { count_distinct: { dimension: region_name } } }]',
  },
  'interval-frame': {
    severity: 'refused',
    engine: 'clickhouse',
    warnsOnly: true,
    rill: 'On ClickHouse, Rill fails on a window frame that has an INTERVAL.',
    instead: 'Count `ROWS`, and ask with a time spine.',
    example: 'window: { frame: RANGE BETWEEN INTERVAL 6 DAY PRECEDING AND CURRENT ROW }',
  },
  'leaderboard-booleans': {
    severity: 'differs',
    engine: 'clickhouse',
    rill: 'On ClickHouse, Rill shows a boolean as 0 or 1 in a comparison by one dimension that has one sort field and a limit of at most 250.',
    instead: 'Add a second sort field.',
    example: `dimensions: [{ name: is_gift }]\nmeasures: [{ name: orders }, ${delta('orders')}]\nsort: [{ name: orders }]\nlimit: 10\n${compared}`,
  },
  'date-floor': {
    severity: 'refused',
    engine: 'clickhouse',
    rill: 'On ClickHouse, Rill cannot floor a date to less than a day in UTC.',
    instead: 'Floor it to a day or more.',
    example: "SELECT date_trunc('hour', due_on) AS at, revenue FROM sales",
  },
  'column-zone': {
    severity: 'differs',
    engine: 'clickhouse',
    rill: "On ClickHouse, where a query is in UTC, Rill cuts buckets in the column's own time zone.",
    instead: "Convert the column with `toTimeZone(…, 'UTC')` in the model.",
    example:
      "# ordered_at is a DateTime('Asia/Tokyo').\nSELECT date_trunc('day', ordered_at) AS day, revenue FROM sales",
  },
  'bound-fraction': {
    severity: 'differs',
    engine: 'clickhouse',
    rill: 'On ClickHouse, Rill cuts the bounds of a time range to whole seconds, and here that changes the answer.',
    instead: 'Use bounds that are whole seconds.',
    example: 'time_range: { start: 2024-03-01T00:00:00Z, end: 2024-03-31T23:59:59.999Z }',
  },
  'pivot-zeros': {
    severity: 'differs',
    rill: 'On ClickHouse and Druid, Rill turns each NULL into zero, false or empty text before it pivots.',
    instead: 'Replace NULLs in the dimensions with `coalesce`, and in the measures with `treat_nulls_as`.',
    example:
      'dimensions: [{ name: channel }, { name: country }] # some rows have no country\npivot_on: [country]',
  },
});
