type: canvas
display_name: Margins
security:
  access: "{{ .user.admin }}"
rows:
  - height: 160px
    items:
      - kpi_grid:
          metrics_view: deliveries
          measures: [billed, carrier_cost, margin]
  - items:
      - bar_chart:
          metrics_view: deliveries
          x: { field: carrier, type: nominal }
          y: { field: margin, type: quantitative }
