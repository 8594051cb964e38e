# Who may open which view, explore, canvas and API. Rill gives the same rows under `--target rill`.
connectors: [duckdb, clickhouse]

users:
  boss: { email: boss@shop.example, admin: true, country: DK, id: u1 }
  clerk: { email: clerk@shop.example, groups: [staff], country: SE, id: u2 }
  guest: { email: guest@elsewhere.example, country: NO, id: u3 }

fixtures:
  orders:
    csv: |
      at,country,amount,cost
      2025-03-01T10:00:00Z,DK,5,3

files:
  metrics/sales.yaml:
    version: 1
    type: metrics_view
    model: orders
    timeseries: at
    dimensions: [{ column: country }]
    measures:
      - { name: revenue, expression: sum(amount) }
      - { name: spent, expression: sum(cost) }
      - { name: dearest, expression: max(cost) }
    security:
      access: "'{{ .user.domain }}' = 'shop.example'"
      row_filter: "{{ if not .user.admin }} country = '{{ .user.country }}' {{ end }}"
      exclude: [{ if: "NOT {{ .user.admin }}", names: [spent, dearest] }]
  metrics/child.yaml:
    version: 1
    type: metrics_view
    parent: sales
    parent_measures: { regex: "^(sp|dear)" }
    explore: { name: inline }
  metrics/public.yaml:
    type: metrics_view
    model: orders
    timeseries: at
    dimensions: [{ column: country }]
    measures: [{ name: sold, expression: count(*) }]
    security:
      access: true
      include:
        - { if: "true", names: [sold] }
        - { if: "{{ .user.admin }}", names: "*" }
      rules:
        - { type: row_filter, if: "NOT {{ .user.admin }}", sql: amount > 0 }
        - { type: row_filter, if: '{{ has "staff" .user.groups }}', sql: cost < 9 }

  dashboards/inherits.yaml: { type: explore, metrics_view: SALES, measures: { exclude: [dearest] } }
  dashboards/narrows.yaml: { type: explore, metrics_view: sales, security: { access: "NOT {{ .user.admin }}" } }
  dashboards/stale.yaml: { type: explore, metrics_view: public, measures: [gone] }
  dashboards/board.yaml:
    type: canvas
    rows:
      - items: [{ component: total }]
      - tabs:
          - label: Sold
            rows: [{ items: [{ kpi: { metrics_view: public, measure: sold } }] }]
  dashboards/total.yaml: { type: component, kpi_grid: { metrics_view: sales, measures: [revenue, spent] } }
  dashboards/staff.yaml: { type: canvas, security: { access: '{{ has "staff" .user.groups }}' } }
  dashboards/personal.yaml:
    type: canvas
    annotations: { admin_managed: true, admin_owner_user_id: u3 }
    security: { access: true }
  apis/ping.yaml: { type: api, sql: SELECT 1 AS one }

tests:
  an_admin:
    resolver: access
    claims: { user: boss }
    result:
      csv: |
        type,name,allowed,hidden,row_filter
        API,ping,true,[],
        Canvas,board,true,[],
        Canvas,personal,true,[],
        Canvas,staff,false,[],
        Explore,inherits,true,[],
        Explore,inline,true,[],
        Explore,narrows,false,[],
        Explore,public,true,[],
        Explore,stale,true,[],
        MetricsView,child,true,[],
        MetricsView,public,true,[],
        MetricsView,sales,true,[],
  a_clerk:
    resolver: access
    claims: { user: clerk }
    result:
      csv: |
        type,name,allowed,hidden,row_filter
        API,ping,true,[],
        Canvas,board,true,"[""spent""]",public: (amount > 0) AND (cost < 9); sales: country = 'SE'
        Canvas,personal,false,[],
        Canvas,staff,true,[],
        Explore,inherits,true,"[""spent""]",country = 'SE'
        Explore,inline,true,"[""dearest"",""spent""]",country = 'SE'
        Explore,narrows,true,"[""dearest"",""spent""]",country = 'SE'
        Explore,public,true,"[""country""]",(amount > 0) AND (cost < 9)
        Explore,stale,false,[],
        MetricsView,child,true,"[""dearest"",""spent""]",country = 'SE'
        MetricsView,public,true,"[""country""]",(amount > 0) AND (cost < 9)
        MetricsView,sales,true,"[""dearest"",""spent""]",country = 'SE'
  a_guest:
    resolver: access
    claims: { user: guest }
    result:
      csv: |
        type,name,allowed,hidden,row_filter
        API,ping,true,[],
        Canvas,board,true,"[""revenue"",""spent""]",public: amount > 0
        Canvas,personal,true,[],
        Canvas,staff,false,[],
        Explore,inherits,false,[],
        Explore,inline,false,[],
        Explore,narrows,false,[],
        Explore,public,true,"[""country""]",amount > 0
        Explore,stale,false,[],
        MetricsView,child,false,[],
        MetricsView,public,true,"[""country""]",amount > 0
        MetricsView,sales,false,[],
  with_no_checks:
    resolver: access
    claims: { skip_checks: true }
    result:
      csv: |
        type,name,allowed,hidden,row_filter
        API,ping,true,[],
        Canvas,board,true,[],
        Canvas,personal,true,[],
        Canvas,staff,true,[],
        Explore,inherits,true,[],
        Explore,inline,true,[],
        Explore,narrows,true,[],
        Explore,public,true,[],
        Explore,stale,true,[],
        MetricsView,child,true,[],
        MetricsView,public,true,[],
        MetricsView,sales,true,[],

  a_token_for_a_canvas_opens_it_and_its_views_alone:
    resolver: access
    claims:
      user: boss
      rules: [{ transitive_access: { kind: rill.runtime.v1.Canvas, name: board } }]
    allow_differences: [transitive-api]
    result:
      csv: |
        type,name,allowed,hidden,row_filter
        API,ping,false,[],
        Canvas,board,true,[],
        Canvas,personal,false,[],
        Canvas,staff,false,[],
        Explore,inherits,false,[],
        Explore,inline,false,[],
        Explore,narrows,false,[],
        Explore,public,false,[],
        Explore,stale,false,[],
        MetricsView,child,false,[],
        MetricsView,public,true,[],
        MetricsView,sales,true,[],
