# A row for each delivered parcel, as the depots export it every night. They write a merchant's name in any case.
type: model
materialize: true
create_secrets_from_connectors: lake
sql: |
  SELECT * REPLACE (lower(merchant) AS merchant)
  FROM read_parquet('s3://parcels-lake/deliveries/*/*.parquet')
refresh:
  cron: 0 3 * * *
