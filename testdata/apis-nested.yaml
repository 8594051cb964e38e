# APIs that call others, their policies, the resolvers `text` and `union`, and the built-in APIs.
connectors: [duckdb, clickhouse]
allow_differences:
  - status-rows
  - api-policy-ignored
  - arguments-unchecked
  - built-in-for-admins
  - built-in-template
  - caller-value-pasted
  - union-columns
  - union-repeats-api

fixtures:
  loans:
    csv: |
      branch,genre,fee
      harbour,crime,1
      harbour,poetry,2
      hill,crime,4

users:
  clerk: { email: clerk@town.example, branch: harbour }
  librarian: { email: lib@town.example, admin: true, branch: hill }

files:
  metrics/lending.yaml:
    type: metrics_view
    model: loans
    dimensions: [{ column: branch }, { column: genre }]
    measures: [{ name: fees, expression: sum(fee) }]
    security: { access: true, row_filter: "branch = '{{ .user.branch }}'" }

  apis/fees.yaml:
    type: api
    metrics_sql: SELECT fees FROM lending {{ if .args.genre }} WHERE genre = '{{ .args.genre }}' {{ end }}
  apis/alias.yaml: { type: api, api: fees }
  apis/crime_fees.yaml: { type: api, api: fees, args: { genre: crime } }
  apis/town_fees.yaml: { type: api, api: fees, skip_nested_security: true }
  apis/ledger.yaml:
    type: api
    sql: SELECT count(*) AS lent FROM loans
    security: { access: "{{ .user.admin }}" }
    openapi: { request_schema: { additionalProperties: false, properties: { year: {} } } }
  apis/front_door.yaml: { type: api, api: ledger }
  apis/staff_door.yaml:
    type: api
    api: ledger
    skip_nested_security: true
    security: { access: "'{{ .user.domain }}' = 'town.example'" }
  apis/shut.yaml: { type: api, sql: SELECT 1 AS n, security: {} }
  apis/together.yaml:
    type: api
    union: [{ api: fees }, { sql: "SELECT '{{ .args.note }}' AS note" }]
  apis/one_part_shut.yaml: { type: api, union: [{ api: fees }, { api: ledger }] }
  apis/twice.yaml: { type: api, union: [{ api: alias }, { api: alias }] }
  apis/failures.yaml: { type: api, resource_status: { where_error: true } }
  apis/muddled.yaml: { type: api, sql: SELECT 1, api: fees }

tests:
  a_views_policy_holds_inside_an_api:
    resolver: api
    properties: { api: fees }
    claims: { user: clerk }
    result: { rows: [{ fees: 3 }] }
  arguments_and_claims_pass_through:
    resolver: api
    properties: { api: alias }
    args: { genre: poetry }
    claims: { user: clerk }
    result: { rows: [{ fees: 2 }] }
  a_caller_cannot_change_a_fixed_argument:
    resolver: api
    properties: { api: crime_fees }
    args: { genre: poetry }
    claims: { user: clerk }
    result: { rows: [{ fees: 1 }] }
  skip_nested_security_lifts_the_row_filter:
    resolver: api
    properties: { api: town_fees }
    claims: { user: clerk }
    result: { rows: [{ fees: 7 }] }

  access_lets_in:
    resolver: api
    properties: { api: front_door }
    claims: { user: librarian }
    result: { rows: [{ lent: 3 }] }
  an_open_api_does_not_open_what_it_calls:
    resolver: api
    properties: { api: front_door }
    claims: { user: clerk }
    result: { error: action not allowed }
  unless_it_skips_nested_security:
    resolver: api
    properties: { api: staff_door }
    claims: { user: clerk }
    result: { rows: [{ lent: 3 }] }
  and_then_its_own_policy_still_holds:
    resolver: api
    properties: { api: staff_door }
    claims: { attributes: { domain: elsewhere.example } }
    result: { error: action not allowed }
  a_block_without_access_is_closed:
    resolver: api
    properties: { api: shut }
    claims: { user: librarian }
    result: { error: action not allowed }
  a_refused_caller_learns_nothing_of_the_arguments:
    resolver: api
    properties: { api: ledger }
    args: { yaer: 1 }
    claims: { user: clerk }
    result: { error_matches: ^action not allowed$ }
  one_who_is_let_in_does:
    resolver: api
    properties: { api: ledger }
    args: { yaer: 1 }
    claims: { user: librarian }
    result: { error: 'unknown argument "yaer"; did you mean "year"?' }

  a_union_matches_columns_by_name:
    resolver: api
    properties: { api: together }
    args: { note: "it's paid" }
    claims: { user: clerk }
    result: { rows: [{ fees: 3 }, { note: "it's paid" }] }
  a_union_fails_if_a_part_is_refused:
    resolver: api
    properties: { api: one_part_shut }
    claims: { user: clerk }
    result: { error: action not allowed }
  calling_an_api_twice_is_no_cycle:
    resolver: api
    properties: { api: twice }
    claims: { user: clerk }
    result: { rows: [{ fees: 3 }, { fees: 3 }] }
  the_row_cap_counts_a_whole_union:
    resolver: union
    properties:
      resolvers:
        - { name: sql, properties: { sql: SELECT fee FROM loans } }
        - { name: sql, properties: { sql: SELECT fee FROM loans } }
    variables: { rill.interactive_sql_row_limit: 5 }
    result: { error: exceeds the row cap of 5 }
  the_status_of_resources:
    resolver: api
    properties: { api: failures }
    result:
      rows:
        - { type: API, name: muddled, status: Idle, error: '"api" cannot stand beside "sql"; keep one' }

  text_is_not_escaped:
    resolver: text
    properties: { text: "{{ .args.title }}, for {{ .user.email }}" }
    args: { title: "Tom's <tale>" }
    claims: { user: clerk }
    result: { rows: [{ text: "Tom's <tale>, for clerk@town.example" }] }
  text_with_one_value:
    resolver: text
    properties: { text: 'Due: {{ metrics_sql "SELECT fees FROM lending" }}' }
    claims: { user: clerk }
    result: { rows: [{ text: "Due: 3" }] }
  text_with_rows:
    resolver: text
    properties:
      text: '{{ range metrics_sql_rows "SELECT genre, fees FROM lending ORDER BY genre" }}{{ .genre }}={{ .fees }};{{ end }}'
    claims: { user: clerk }
    result: { rows: [{ text: "crime=1;poetry=2;" }] }
  one_value_must_be_one:
    resolver: text
    properties: { text: '{{ metrics_sql "SELECT genre FROM lending" }}' }
    claims: { user: clerk }
    result: { error: "one row of one column, not 2 of 1" }

  built_in_sql_for_an_admin:
    resolver: api
    properties: { api: sql }
    args: { sql: "SELECT '{{ .user.email }}' AS as_typed, sum(fee) AS fees FROM loans" }
    claims: { user: librarian }
    result: { rows: [{ as_typed: "{{ .user.email }}", fees: 7 }] }
  built_in_sql_for_nobody_else:
    resolver: api
    properties: { api: sql }
    args: { sql: SELECT 1 }
    claims: { user: clerk, attributes: { admin: "true" } }
    result: { error: only an admin may run SQL }
  built_in_sql_only_reads:
    resolver: api
    properties: { api: sql }
    args: { sql: DROP TABLE loans }
    claims: { user: librarian }
    result: { error: a query may only read }
  built_in_metrics:
    resolver: api
    properties: { api: metrics }
    args: { metrics_view: lending, dimensions: [{ name: branch }], measures: [{ name: fees }] }
    claims: { user: clerk }
    result: { rows: [{ branch: harbour, fees: 3 }] }
  built_in_metrics_sql:
    resolver: api
    properties: { api: metrics-sql }
    args: { sql: "SELECT branch, fees FROM lending" }
    claims: { user: librarian }
    result: { rows: [{ branch: hill, fees: 4 }] }
  built_in_metrics_sql_is_no_template:
    resolver: api
    properties: { api: metrics-sql }
    args: { sql: "SELECT genre FROM lending WHERE genre = '{{ lower `CRIME` }}'" }
    claims: { user: clerk }
    result: { rows: [] }
