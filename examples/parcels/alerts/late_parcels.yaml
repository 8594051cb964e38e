type: alert
display_name: A carrier was late this week
refresh:
  cron: 0 7 * * *
watermark: inherit
data:
  metrics:
    metrics_view: deliveries
    dimensions: [{ name: carrier }]
    measures: [{ name: late_share }]
    time_range: { iso_duration: P7D }
    having:
      cond:
        op: gt
        exprs: [{ name: late_share }, { val: 0 }]
for:
  attributes: { admin: true, groups: [] }
notify:
  email:
    recipients: [ops@parcels.example]
