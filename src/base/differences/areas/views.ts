import { defineDifferences } from '../difference.ts';

export const viewDifferences = defineDifferences({
  'no-measures': {
    severity: 'refused',
    rill: 'Rill refuses a view that has neither a measure nor a parent.',
    instead: 'Add a measure, such as `count(*)`.',
    example: 'type: metrics_view\nmodel: orders\ndimensions: [{ column: country }]',
  },
  'field-case': {
    severity: 'refused',
    rill: 'Rill does not build a view that names one of its fields in another case.',
    instead: 'Spell the name as the field does.',
    example:
      'measures:\n  - { name: total, expression: sum(amount) }\n  - { name: half, expression: total / 2, requires: [Total] }',
  },
  'measure-not-a-number': {
    severity: 'refused',
    rill: 'Rill does not build a view unless each measure is a number, a boolean or an interval.',
    instead: 'Make it a number, as with `epoch(max(ordered_at))`, or use a dimension.',
    example: 'measures:\n  - { name: latest, expression: max(ordered_at) }',
  },
  'measure-format': {
    severity: 'refused',
    rill: 'Rill refuses a measure with both `format_preset` and `format_d3`, or with `format_d3_locale` and no `format_d3`.',
    instead: 'Keep one format.',
    example: 'measures:\n  - { expression: sum(amount), format_preset: humanize, format_d3: .2f }',
  },
  'simple-measure-requires': {
    severity: 'refused',
    rill: 'Rill refuses a measure of `type: simple` that requires other measures.',
    instead: 'Remove `type`.',
    example: 'measures:\n  - { name: half, type: simple, expression: total / 2, requires: [total] }',
  },
  'derived-measure-requires': {
    severity: 'refused',
    rill: 'Rill does not build a view with a measure of `type: derived` that requires no other measure.',
    instead: 'Remove `type`.',
    example: 'measures:\n  - { name: total, type: derived, expression: sum(amount) }',
  },
  'time-comparison-measure': {
    severity: 'differs',
    rill: 'Rill computes a measure of `type: time_comparison`. Sluice leaves it out of the view.',
    instead: 'Ask for a comparison in the query.',
    example:
      'measures:\n  - { name: growth, type: time_comparison, expression: base.total - comparison.total, requires: [total] }',
  },
  'required-grain': {
    severity: 'refused',
    rill: 'Rill does not build a view in which `requires`, or the `order` of a window, has a `time_grain`.',
    instead: 'Name the dimension alone.',
    example: 'requires: [revenue]\nwindow: { order: [{ name: ordered_at, time_grain: month }] }',
  },
  'window-direction': {
    severity: 'refused',
    rill: 'Rill refuses `asc` or `desc` after a name in the `order` of a window.',
    instead: 'Remove it, and turn the `frame` around if need be.',
    example: 'window: { order: [ordered_at desc] }',
  },
  'expression-comment': {
    severity: 'refused',
    rill: 'Rill fails a view or a data test whose expression ends in a `--` comment, which swallows the SQL after it.',
    instead: 'Write the comment in the YAML, or end the expression with a line break.',
    example: 'expression: sum(amount) -- before tax',
  },
  'grain-too-fine': {
    severity: 'refused',
    rill: 'Rill does not build a view with a grain below a second, below a day on a date, or below the smallest grain of its view or parent.',
    instead: 'Choose a coarser grain.',
    example: 'timeseries: order_date\nsmallest_time_grain: hour',
  },
  'max-range-in-hours': {
    severity: 'refused',
    rill: 'Rill refuses a `max_query_time_range` that has hours, minutes or seconds.',
    instead: 'Write it in days or longer units.',
    example: 'max_query_time_range: PT48H',
  },
  'unbounded-data-range': {
    severity: 'refused',
    rill: 'Rill refuses a `data_time_range` that has no start.',
    instead: 'Give it a start, or remove the key.',
    example: 'data_time_range: inf',
  },
  'unnest-renamed': {
    severity: 'refused',
    engine: 'duckdb',
    rill: 'Rill does not build a view in which a dimension with `unnest` and `column` has another name than its column.',
    instead: "Write `expression` in place of `column`, or use the column's name.",
    example: 'dimensions:\n  - { name: tag, column: tags, unnest: true }',
  },
  'unnest-ambiguous': {
    severity: 'refused',
    engine: 'duckdb',
    rill: 'Rill does not build a view in which an unnested dimension has the name of a column that another field reads.',
    instead: 'Give the dimension another name, and write `expression` in place of `column`.',
    example:
      'dimensions:\n  - { column: tags, unnest: true }\nmeasures:\n  - { name: most, expression: max(len(tags)) }',
  },
  'unnest-row-filter': {
    severity: 'refused',
    engine: 'duckdb',
    rill: 'If a query selects an unnested dimension that has the name of a column, Rill fails on a row filter that reads the column.',
    instead: 'Give the dimension another name, and an `expression` in place of `column`.',
    example:
      'dimensions: [{ column: tags, unnest: true }]\nsecurity: { access: true, row_filter: len(tags) > 0 }',
  },
  'lookup-combined': {
    severity: 'refused',
    rill: 'Rill refuses a lookup on a dimension that has `unnest`, or `dictGet` in its expression.',
    instead: 'Do the lookup in the model.',
    example:
      'dimensions:\n  - { column: codes, unnest: true, lookup_table: countries, lookup_key_column: code, lookup_value_column: name }',
  },
  'annotation-table': {
    severity: 'refused',
    rill: 'Rill does not build a view unless the table of each annotation has the columns `time` and `description`.',
    instead: 'Add them to that table.',
    example: 'annotations: [{ model: releases }] # releases has no description',
  },
  'cache-key-fails': {
    severity: 'refused',
    rill: 'Rill does not build a view whose `cache.key_sql` fails, or gives more than one column.',
    instead: 'Correct the query.',
    example: 'cache: { key_sql: SELECT max(updatd_at) FROM orders }',
  },
  'query-attributes': {
    severity: 'differs',
    rill: "Rill sends a view's `query_attributes` to the engine, and Sluice does not.",
    instead: 'Test on Rill itself whatever depends on them.',
    example: 'query_attributes: { tenant: "{{ .user.tenant }}" }',
  },
  'query-attribute-name': {
    severity: 'refused',
    rill: 'Rill refuses a key of `query_attributes` that has anything but letters, digits, `_`, `-` and `.`.',
    instead: 'Rename the key.',
    example: 'query_attributes: { my team: sales }',
  },
  'selector-lambda': {
    severity: 'refused',
    rill: "Rill runs a selector's `expr` as a select list, in which a bare lambda fails.",
    instead: 'Put the lambda inside `COLUMNS(…)`.',
    example: 'parent: sales\nparent_measures: { expr: "name -> name != \'spent\'" }',
  },
  'table-case': {
    severity: 'refused',
    rill: "Rill finds a view's `table` only by its name in the same case.",
    instead: 'Spell it as the model does, or use `model`.',
    example: 'table: Orders # The model is orders.sql.',
  },
  'view-database': {
    severity: 'refused',
    engine: 'clickhouse',
    rill: 'On ClickHouse, Rill does not build a view that sets `database`.',
    instead: 'Name the database as `database_schema`.',
    example: 'table: orders\ndatabase: analytics',
  },
  'child-needs': {
    severity: 'refused',
    rill: 'Rill does not build a view that takes a measure from its parent, but not a measure or a dimension that the measure needs.',
    instead: 'Take that field too.',
    example: 'parent: sales\nparent_measures: [margin] # It requires revenue and spent.',
  },
  'child-window': {
    severity: 'differs',
    rill: "Rill orders this window by the parent's `timeseries`, and fails a query that does not select it. Sluice orders it by this view's own.",
    instead: 'Give the window an `order`, or leave the measure out of this view.',
    example: '# A measure of sales has window: true.\nparent: sales\ntimeseries: shipped_at',
  },
  'child-rollup': {
    severity: 'refused',
    rill: 'In a view with a `parent`, Rill refuses a rollup that names a dimension or a measure, and any rollup unless the view has its own `timeseries`.',
    instead: 'Write the view out in full, without `parent`.',
    example: 'parent: sales\nrollups: [{ model: daily, time_grain: day, measures: [revenue] }]',
  },
  'child-view-key': {
    severity: 'refused',
    rill: 'Rill refuses this key on a view that has a parent.',
    instead: 'Set it on the parent, or under `explore` if it is for the dashboard.',
    example: 'parent: sales\ndefault_time_range: P7D',
  },
  'view-dashboard-key': {
    severity: 'refused',
    rill: 'Rill refuses a view whose dashboard keys are wrong.',
    instead: 'Correct the value.',
    example: 'default_time_range: last week',
  },
  'duckdb-lookup': {
    severity: 'refused',
    engine: 'duckdb',
    warnsOnly: true,
    rill: 'Rill does not build a view that has a lookup on DuckDB.',
    instead: 'Join the table in the model.',
    example:
      'dimensions:\n  - { name: country, column: code, lookup_table: countries, lookup_key_column: code, lookup_value_column: name }',
  },
});
