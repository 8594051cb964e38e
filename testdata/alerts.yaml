# When an alert fires, at which execution time, and for whom.
connectors: [duckdb, clickhouse]
now: 2025-03-05T07:20:00Z

fixtures:
  orders:
    csv: |
      at,country,amount
      2025-03-01T10:00:00Z,SE,1
      2025-03-03T23:30:00Z,DK,10
      2025-03-04T03:00:00Z,SE,100
      2025-03-04T10:00:00Z,DK,1000

files:
  rill.yaml:
    mock_users: [{ email: swede@shop.example, country: SE }]
  sales.yaml: &sales
    version: 1
    type: metrics_view
    model: orders
    timeseries: at
    dimensions: [{ column: country }]
    measures: [{ name: revenue, expression: sum(amount) }]
  own_sales.yaml:
    <<: *sales
    security:
      access: "'{{ .user.country }}' IN ('DK', 'SE')"
      row_filter: country = '{{ .user.country }}'
  totals.yaml: { type: api, metrics_sql: "SELECT country, revenue FROM sales HAVING revenue > {{ .args.over }}" }

  last_day.yaml:
    type: alert
    data: &last_day
      metrics:
        metrics_view: sales
        measures: [{ name: revenue }]
        time_range: { iso_duration: P1D }
        having: { cond: { op: gt, exprs: [{ name: revenue }, { val: 0 }] } }
  inherited.yaml: { type: alert, data: *last_day, watermark: inherit }
  closed_day.yaml: { type: alert, data: *last_day, intervals: { duration: P1D } }
  local_day.yaml: { type: alert, data: *last_day, intervals: { duration: P1D }, refresh: { time_zone: Europe/Berlin } }
  open_day.yaml: { type: alert, data: *last_day, watermark: inherit, intervals: { duration: P1D, check_unclosed: true } }
  seven_hours.yaml: { type: alert, data: *last_day, watermark: inherit, intervals: { duration: PT7H } }
  disabled.yaml: { type: alert, data: *last_day, refresh: { disable: true } }
  for_nobody.yaml: { type: alert, data: &own { metrics_sql: "SELECT country, revenue FROM own_sales" } }
  for_a_dane.yaml: { type: alert, data: *own, for: { attributes: { country: DK } } }
  for_a_swede.yaml: { type: alert, data: *own, for: { user_email: swede@shop.example } }
  through_api.yaml: { type: alert, data: { api: totals, args: { over: 500 } } }
  templated.yaml:
    type: alert
    data: { sql: "SELECT '{{ .args.execution_time.Format \"2006-01-02 15:04\" }}' AS checked" }
  older.yaml:
    type: alert
    query:
      name: MetricsViewAggregation
      args:
        metricsView: own_sales
        dimensions: [{ name: country }]
        measures: [{ name: revenue }]
        timeRange: { isoDuration: P2D }
      for: { attributes: { country: SE } }

tests:
  the_range_ends_at_the_clock:
    resolver: alert
    properties: { alert: last_day }
    result: { rows: [{ revenue: 1000 }] }

  no_row_is_quiet:
    resolver: alert
    properties: { alert: last_day }
    now: 2025-04-01T00:00:00Z
    result: { rows: [] }

  an_inherited_watermark_holds_the_latest_row:
    resolver: alert
    properties: { alert: inherited }
    now: 2025-04-01T00:00:00Z
    result: { rows: [{ revenue: 1110 }] }

  an_interval_rounds_down:
    resolver: alert
    properties: { alert: closed_day }
    result: { rows: [{ revenue: 1100 }] }

  an_interval_rounds_in_the_zone_of_the_schedule:
    resolver: alert
    properties: { alert: local_day }
    result: { rows: [{ revenue: 1110 }] }

  an_unclosed_interval_rounds_up:
    resolver: alert
    properties: { alert: open_day }
    result: { rows: [{ revenue: 1100 }] }

  hours_are_counted_from_midnight:
    resolver: alert
    properties: { alert: seven_hours }
    result: { rows: [{ revenue: 110 }] }

  a_disabled_alert_never_fires:
    resolver: alert
    properties: { alert: disabled }
    result: { rows: [] }

  the_claims_of_the_test_play_no_part:
    resolver: alert
    properties: { alert: for_nobody }
    claims: { user: swede@shop.example }
    result: { error: action not allowed }

  it_runs_with_its_own_attributes:
    resolver: alert
    properties: { alert: for_a_dane }
    result: { rows: [{ country: DK, revenue: 1010 }] }

  a_mock_user_stands_in_for_an_email:
    resolver: alert
    properties: { alert: for_a_swede }
    result: { rows: [{ country: SE, revenue: 101 }] }

  it_can_call_an_api:
    resolver: alert
    properties: { alert: through_api }
    result: { rows: [{ country: DK, revenue: 1010 }] }

  a_template_reads_the_execution_time:
    resolver: alert
    properties: { alert: templated }
    result: { rows: [{ checked: "2025-03-05 07:20" }] }

  a_query_has_its_own_for:
    resolver: alert
    properties: { alert: older }
    result: { rows: [{ country: SE, revenue: 100 }] }

  an_unknown_alert_is_an_error:
    resolver: alert
    properties: { alert: last_dey }
    result: { error: 'did you mean "last_day"' }
