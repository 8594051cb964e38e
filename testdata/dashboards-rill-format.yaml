# In Rill's format, `resource_status` also lists the resources that have no file of their own.
# Rill has one more row, for its parser.
project_files:
  orders.sql: SELECT 5 AS amount
  sales.yaml:
    type: metrics_view
    model: orders
    measures: [{ name: revenue, expression: sum(amount) }]
  board.yaml:
    type: canvas
    rows: [{ items: [{ kpi: { metrics_view: sales, measure: revenue } }] }]
tests:
  - name: lists_inner_resources
    resolver: resource_status
    result_csv: |
      type,name,status,error
      Canvas,board,Idle,
      Component,board--component-0-0,Idle,
      Explore,sales,Idle,
      MetricsView,sales,Idle,
      Model,orders,Idle,
