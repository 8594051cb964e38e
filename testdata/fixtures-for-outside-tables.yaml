description: A fixture stands in for a table that a table function, an API or an alert reads from another database.
connectors: [duckdb, clickhouse]

fixtures:
  postgres.sales.orders: { rows: [{ id: 1, cents: 350 }, { id: 2, cents: 199 }] }
  sqlite.cellar.casks: { rows: [{ id: 1, litres: 40 }] }
  till.receipts: { rows: [{ id: 1, cents: 250 }, { id: 2, cents: 199 }, { id: 3, cents: 999 }] }

files:
  connectors/till.yaml: { type: connector, driver: postgres, dsn: '{{ .env.till }}' }
  apis/receipts.yaml:
    type: api
    connector: till
    sql: SELECT id, cents / 100 AS euros FROM receipts WHERE cents >= {{ .args.least }} ORDER BY cents DESC
  alerts/large.yaml:
    type: alert
    data: { connector: till, sql: SELECT id FROM receipts WHERE cents > 900 }

overrides:
  duckdb:
    files:
      models/sold.sql: |
        SELECT cents * litres AS n
        FROM postgres_scan('{{ .env.dsn }}', 'sales', 'orders') JOIN sqlite_scan('../cellar.db', 'casks') c USING (id)
  clickhouse:
    fixtures:
      remote.logs.visits: { rows: [{ n: 1 }] }
      mysql.crm.people: { rows: [{ n: 20 }] }
    files:
      models/sold.sql: |
        SELECT cents * litres AS n
        FROM postgresql('db.invalid:5432', 'sales', 'orders', 'me', '{{ .env.password }}') o
        JOIN sqlite('cellar.db', 'casks') c USING (id)
      models/others.sql: |
        SELECT n FROM remote('logs.invalid', logs.visits)
        UNION ALL SELECT n FROM mysql(crm, table = 'people')

tests:
  table_functions:
    resolver: sql
    properties: { sql: SELECT n FROM sold }
    result: { rows: [{ n: 14000 }] }

  another_server_and_a_named_collection:
    connectors: [clickhouse]
    resolver: sql
    properties: { sql: SELECT sum(n) AS total FROM others }
    result: { rows: [{ total: 21 }] }

  an_api_divides_as_postgres_does:
    resolver: api
    properties: { api: receipts }
    args: { least: 200 }
    result: { rows: [{ id: 3, euros: 9 }, { id: 1, euros: 2 }] }

  a_query_of_the_test:
    resolver: sql
    properties: { connector: till, sql: SELECT sum(cents / 100) AS euros FROM receipts }
    result: { rows: [{ euros: 12 }] }

  an_alert:
    resolver: alert
    properties: { alert: large }
    result: { rows: [{ id: 3 }] }
