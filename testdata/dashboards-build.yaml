# Each file under good/ builds, and each under bad/ has one fault. Rill fails the same ones under `--target rill`.
connectors: [duckdb]
allow_differences: [status-rows]

files:
  orders.sql: SELECT TIMESTAMP '2025-03-01' AS sold_at, 'DK' AS country, 5 AS amount
  sales.yaml: &sales
    version: 1
    type: metrics_view
    model: orders
    timeseries: sold_at
    dimensions: [{ column: country }]
    measures:
      - { name: revenue, expression: sum(amount) }
      - { name: orders, expression: count(*) }
  weekly.yaml: { <<: *sales, first_day_of_week: 1 }
  child.yaml: { version: 1, type: metrics_view, parent: sales, parent_measures: { regex: ^rev } }

  good/sea.yaml:
    type: theme
    light: { primary: Teal, fg-muted: "hsl(1turn 50% 50% / 0.5)", color-diverging-11: abc }
    remark: other keys are free
  good/browse.yaml:
    type: explore
    metrics_view: SALES
    theme: SEA
    dimensions: [sold_at, country]
    measures: { exclude: { regex: ^ord } }
    time_ranges: [P7D, { range: P1M, comparison_offsets: [rill-PP, { offset: P1Y, range: P1M }] }]
    defaults: { measures: revenue, comparison_mode: dimension, comparison_dimension: country }
  good/by_sql.yaml: { type: explore, metrics_view: sales, measures: { expr: "* EXCLUDE (orders)" } }
  good/total.yaml: { type: component, kpi: { metrics_view: child, measure: revenue } }
  good/board.yaml:
    type: canvas
    theme: { colors: { primary: "#0a7" } }
    filters: { required: [country] }
    defaults: { filters: { sales: "country IN ('DK')" } }
    rows:
      - { height: 200px, items: [{ component: TOTAL, width: 14 }] }
      - tabs:
          - label: Months
            rows:
              - items:
                  - table: { metrics_view: sales, columns: [sold_at_rill_TIME_GRAIN_MONTH, revenue] }
                  - line_chart:
                      { metrics_view: sales, x: { field: sold_at }, y: { field: orders }, color: red }
  good/unchecked_query.yaml: { type: alert, data: { metrics_sql: SELECT gone FROM sales } }
  good/weekly_mail.yaml:
    type: report
    query: { name: MetricsViewAggregation, args: { metrics_view: gone } }
    export: { format: XLSX }
    notify: { email: { recipients: [Ada <ada@shop.example>] } }

  bad/explore_key.yaml: { type: explore, metrics_view: sales, mesures: "*" }
  bad/explore_view.yaml: { type: explore, metrics_view: sale }
  bad/explore_case.yaml: { type: explore, metrics_view: sales, measures: [Revenue] }
  bad/explore_role.yaml: { type: explore, metrics_view: sales, dimensions: { exclude: revenue } }
  bad/explore_star_in_list.yaml: { type: explore, metrics_view: sales, measures: ["*"] }
  bad/explore_of_child.yaml: { type: explore, metrics_view: child, measures: [orders] }
  bad/explore_default.yaml: { type: explore, metrics_view: sales, measures: [], defaults: { measures: [orders] } }
  bad/explore_theme.yaml: { type: explore, metrics_view: sales, theme: theme_colour }
  bad/explore_filter.yaml: { type: explore, metrics_view: sales, security: { access: true, row_filter: "true" } }
  bad/inline_default.yaml: { <<: *sales, explore: { defaults: { measures: [profit] } } }
  bad/canvas_description.yaml: { type: canvas, description: A canvas has none. }
  bad/canvas_height.yaml: { type: canvas, rows: [{ height: 200 }] }
  bad/canvas_component.yaml: { type: canvas, rows: [{ items: [{ component: totals }] }] }
  bad/canvas_widget.yaml:
    type: canvas
    rows:
      - items: []
      - tabs: [{ label: A, rows: [{ items: [{ kpi_grid: { metrics_view: sales, measures: [revenu] } }] }] }]
  bad/canvas_required.yaml: { type: canvas, filters: { required: [orders] }, rows: [{ items: [{ component: total }] }] }
  bad/canvas_weeks.yaml:
    type: canvas
    rows: [{ items: [{ component: total }, { kpi: { metrics_view: weekly, measure: revenue } }] }]
  bad/component_renderer.yaml: { type: component, bar_chrt: { metrics_view: sales } }
  bad/component_two.yaml: { type: component, markdown: { content: a }, image: { url: b } }
  bad/component_no_x.yaml: { type: component, bar_chart: { metrics_view: sales, y: { field: revenue } } }
  bad/component_grain.yaml:
    { type: component, leaderboard: { metrics_view: sales, dimensions: [sold_at_rill_TIME_GRAIN_DAY] } }
  bad/theme_colour.yaml: { type: theme, dark: { primary: "oklch(0.5 0.1 20)" } }
  bad/theme_name.yaml: { type: theme, light: { fg-primry: red } }
  bad/alert_view.yaml: { type: alert, data: { metrics: { metrics_view: gone } } }
  bad/alert_interval.yaml: { type: alert, data: { sql: SELECT 1 }, intervals: { duration: P1DT1H } }
  bad/alert_for.yaml: { type: alert, data: { sql: SELECT 1 }, for: { user_id: a, user_email: a@b } }
  bad/report_format.yaml: { type: report, data: { sql: SELECT 1 }, email: { recipients: [a@b] } }
  bad/report_address.yaml: { type: report, data: { metrics_sql: SELECT 1 }, email: { recipients: [a.b] } }

tests:
  only_the_bad_files_fail:
    resolver: resource_status
    properties: { where_error: true }
    result:
      csv: |
        type,name,status,error
        Alert,alert_for,Idle,"""for"" takes only one of user_id, user_email and attributes"
        Alert,alert_interval,Idle,"""intervals.duration"": ""P1DT1H"" must have one unit, from minutes up, such as PT6H or P1D"
        Alert,alert_view,Idle,"metrics view ""gone"" not found"
        Canvas,canvas_component,Idle,"component ""totals"" not found; did you mean ""total""?"
        Canvas,canvas_description,Idle,"unknown key ""description"""
        Canvas,canvas_height,Idle,"""height"" must be a number of pixels, such as 240px, not 200"
        Canvas,canvas_required,Idle,"no view of this canvas has the required filter ""orders"""
        Canvas,canvas_weeks,Idle,"the views of a canvas must agree on first_day_of_week, but it is 1 in ""weekly"" and unset in ""child"""
        Canvas,canvas_widget,Idle,"the component ""canvas_widget--component-g1-t0-0-0"" has an error: the metrics view ""sales"" has no measure ""revenu""; did you mean ""revenue""?"
        Component,canvas_widget--component-g1-t0-0-0,Idle,"the metrics view ""sales"" has no measure ""revenu""; did you mean ""revenue""?"
        Component,component_grain,Idle,"the metrics view ""sales"" has no dimension ""sold_at_rill_TIME_GRAIN_DAY"""
        Component,component_no_x,Idle,"bar_chart needs ""x.field"""
        Component,component_renderer,Idle,"unknown renderer ""bar_chrt""; did you mean ""bar_chart""?"
        Component,component_two,Idle,"a component has one renderer; keep only ""markdown"" or ""image"""
        Explore,explore_case,Idle,"the metrics view ""sales"" has no measure ""Revenue""; did you mean ""revenue""?"
        Explore,explore_default,Idle,"the explore shows no measure ""orders"""
        Explore,explore_filter,Idle,"a dashboard's ""security"" takes ""access"" only; filter rows and fields in the metrics view"
        Explore,explore_key,Idle,"unknown key ""mesures""; did you mean ""measures""?"
        Explore,explore_of_child,Idle,"the metrics view ""child"" has no measure ""orders"""
        Explore,explore_role,Idle,"the metrics view ""sales"" has no dimension ""revenue""; it is a measure"
        Explore,explore_star_in_list,Idle,"the metrics view ""sales"" has no measure ""*"""
        Explore,explore_theme,Idle,"the theme ""theme_colour"" has an error: ""dark.primary"": ""oklch(0.5 0.1 20)"" is not a colour that Rill reads, such as teal, #1a7f64 or hsl(160, 66%, 30%)"
        Explore,explore_view,Idle,"metrics view ""sale"" not found; did you mean ""sales""?"
        Explore,inline_default,Idle,"the explore shows no measure ""profit"""
        Report,report_address,Idle,"""a.b"" is not an email address"
        Report,report_format,Idle,"this report needs ""export.format"": csv, xlsx or parquet"
        Theme,theme_colour,Idle,"""dark.primary"": ""oklch(0.5 0.1 20)"" is not a colour that Rill reads, such as teal, #1a7f64 or hsl(160, 66%, 30%)"
        Theme,theme_name,Idle,"a theme has no colour ""fg-primry""; did you mean ""fg-primary""?"

  their_views_still_answer:
    resolver: metrics_sql
    properties: { sql: SELECT revenue FROM inline_default }
    result: { rows: [{ revenue: 5 }] }
