-- @materialize: true
SELECT
  date_trunc('day', s.delivered_at) AS delivered_at,
  merchant,
  carrier,
  sum(s.parcels) AS parcels,
  sum(s.late_parcels) AS late_parcels,
  sum(s.price) AS price,
  sum(s.cost) AS cost
FROM {{ ref "shipments" }} s
GROUP BY 1, 2, 3
