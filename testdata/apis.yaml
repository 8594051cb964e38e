# Custom APIs as their authors write them: arguments, the caller's attributes, and template functions.
connectors: [duckdb, clickhouse]
allow_differences: [blank-arguments, arguments-unchecked, caller-value-pasted, field-named-like-column]

fixtures:
  loans:
    columns: { lent_at: timestamp, branch: string, genre: string, reader: string, school: string, fee: integer }
    csv: |
      lent_at,branch,genre,reader,school,fee
      2024-05-01T09:00:00Z,harbour,crime,ida@north.example,north.example,1
      2024-05-01T10:00:00Z,harbour,poetry,ida@north.example,north.example,2
      2024-05-01T11:00:00Z,hill,crime,max@south.example,south.example,4
      2024-05-02T09:00:00Z,hill,crime,ole@north.example,north.example,8
      2024-05-03T09:00:00Z,harbour,crime,max@south.example,south.example,17

users:
  ida: { email: ida@north.example, name: Ida Holm, groups: [poetry, travel], branch: harbour, genre: crime }
  librarian: { email: lib@town.example, admin: true }

files:
  metrics/lending.yaml:
    type: metrics_view
    title: Lending
    model: loans
    timeseries: lent_at
    dimensions: [{ name: branch, expression: upper(branch) }, { column: genre }]
    measures: [{ name: lent, display_name: Books lent, expression: count(*) }]

  apis/dearest.yaml: { type: api, sql: "SELECT branch, genre, lent_at FROM loans WHERE fee > 8" }
  apis/elsewhere.yaml: { type: api, connector: archive, sql: "SELECT sum(range) AS total FROM range(4)" }
  connectors/archive.yaml: { type: connector, driver: duckdb }
  apis/overview.yaml: { type: api, metrics_sql: "SELECT branch, genre, lent FROM lending" }
  apis/busiest.yaml:
    type: api
    metrics: { metrics_view: lending, dimensions: [{ name: genre }], measures: [{ name: lent }], sort: [{ name: lent, desc: true }], limit: 1 }
  apis/on_day.yaml:
    type: api
    sql: |
      SELECT count(*) AS lent {{ if ( .user.admin ) }}, branch {{ end }}
      FROM loans WHERE lent_at::DATE = '{{ .args.day }}'
      {{ if ( .user.admin ) }} GROUP BY 2 {{ end }}
  apis/at_branch.yaml:
    type: api
    sql: SELECT genre, count(*) AS lent FROM loans WHERE branch = '{{ .args.branch }}' GROUP BY genre
  apis/shelf.yaml:
    type: api
    sql: SELECT fee FROM loans WHERE branch = '{{ .args.branch }}' AND genre = '{{ .args.genre }}'
  apis/my_loans.yaml:
    type: api
    sql: SELECT genre FROM loans WHERE reader = '{{ .user.email }}' LIMIT 20
  apis/my_shelf.yaml:
    type: api
    sql: SELECT fee FROM loans WHERE branch = '{{ .user.branch }}' AND genre = '{{ .user.genre }}'
  apis/my_card.yaml:
    type: api
    sql: |
      SELECT '{{ .user.name }}' AS holder, '{{ .user.domain }}' AS issuer, {{ .export }} AS exported, count(*) AS liked
      FROM loans WHERE genre IN {{ as_sql_list .user.groups }}
  apis/takings.yaml:
    type: api
    sql: |
      SELECT branch, count(*) AS lent
      {{ if .user.admin }}, sum(fee) AS fees, avg(fee) AS usual_fee {{ end }}
      FROM loans GROUP BY branch ORDER BY lent DESC
  apis/since.yaml:
    type: api
    sql: |
      SELECT fee FROM loans WHERE lent_at >= '{{ .args.day }}'
      {{ if (not .user.admin) }} AND school = '{{ .user.domain }}' {{ end }}
  apis/by_branch.yaml:
    type: api
    sql: |
      SELECT branch, count(*) AS lent FROM loans
      {{ if hasKey .args "branch" }} WHERE branch = '{{ .args.branch }}' {{ end }}
      GROUP BY branch
  apis/search.yaml:
    type: api
    sql: |
      SELECT count(*) AS lent FROM loans WHERE true
      {{ if hasKey .args "branch" }} AND branch = '{{ .args.branch }}' {{ end }}
      {{ if hasKey .args "genre" }} AND genre = '{{ .args.genre }}' {{ end }}
  apis/pages.yaml:
    type: api
    sql: SELECT fee FROM loans ORDER BY lent_at DESC LIMIT {{ default 2 .args.size }} OFFSET {{ default 0 .args.skip }}
  apis/tidied.yaml:
    type: api
    sql: |
      {{ if .args.word }}
      SELECT '{{ lower .args.word }}' AS small, '{{ upper .args.word }}' AS large, '{{ trim .args.padded }}' AS bare,
        {{ if (ne .user.domain "") }} 'member' {{ else }} 'guest' {{ end }} AS standing,
        {{ if (eq .user.branch "hill") }} 'up' {{ else }} 'down' {{ end }} AS way
      {{ end }}
  # Rill first runs a file's `sql` with no arguments, and refuses this one. Sluice warns of that.
  apis/unguarded.yaml: { type: api, sql: "SELECT '{{ lower .args.word }}' AS small" }
  apis/report.yaml:
    type: api
    sql: |
      SELECT branch, count(*) AS lent {{ if .user.admin }}, sum(fee) AS fees {{ end }}
      FROM loans WHERE true
      {{ if hasKey .args "genre" }} AND genre = '{{ .args.genre }}' {{ end }}
      {{ if hasKey .args "day" }} AND lent_at >= '{{ .args.day }}' {{ end }}
      {{ if (not .user.admin) }} AND school = '{{ .user.domain }}' {{ end }}
      GROUP BY branch ORDER BY lent DESC, branch
      LIMIT {{ default 10 .args.size }} OFFSET {{ default 0 .args.skip }}
  apis/ranking.yaml:
    type: api
    metrics_sql: >
      SELECT branch, lent FROM lending WHERE genre = '{{ .args.genre }}' ORDER BY branch
      {{ if hasKey .args "size" }} LIMIT {{ .args.size }} {{ end }}
      {{ if hasKey .args "skip" }} OFFSET {{ .args.skip }} {{ end }}
    openapi:
      request_schema:
        type: object
        required: [genre]
        properties:
          genre: { type: string, description: The shelf to rank branches by }
          size: { type: integer, minimum: 1 }
          skip: { type: integer }
      response_schema:
        type: object
        properties: { branch: { type: string }, lent: { type: number } }

tests:
  sql:
    resolver: api
    properties: { api: dearest }
    result: { rows: [{ branch: harbour, genre: crime, lent_at: 2024-05-03T09:00:00Z }] }
  sql_on_another_connector:
    resolver: api
    properties: { api: elsewhere }
    result: { rows: [{ total: 6 }] }
  metrics_sql:
    resolver: api
    properties: { api: overview }
    result:
      csv: |
        branch,genre,lent
        HARBOUR,crime,2
        HARBOUR,poetry,1
        HILL,crime,2
  a_metrics_query:
    resolver: api
    properties: { api: busiest }
    result: { rows: [{ genre: crime, lent: 4 }] }
  a_misspelt_name:
    resolver: api
    properties: { api: overveiw }
    result: { error: 'api "overveiw" not found; did you mean "overview"?' }

  one_argument:
    resolver: api
    properties: { api: at_branch }
    args: { branch: harbour }
    result: { rows: [{ genre: crime, lent: 2 }, { genre: poetry, lent: 1 }] }
  two_arguments:
    resolver: api
    properties: { api: shelf }
    args: { branch: hill, genre: crime }
    result: { rows: [{ fee: 4 }, { fee: 8 }] }
  a_quote_in_an_argument_is_text:
    resolver: api
    properties: { api: at_branch }
    args: { branch: "x' OR '1' = '1" }
    result: { rows: [] }
  so_is_a_backslash:
    resolver: api
    properties: { api: shelf }
    args: { branch: "x\\", genre: " OR 1 = 1 --" }
    result: { rows: [] }
  sql_in_place_of_a_number_is_refused:
    resolver: api
    properties: { api: pages }
    args: { size: "(SELECT 9)" }
    result: { error: would change the shape of the SQL }

  the_callers_email:
    resolver: api
    properties: { api: my_loans }
    claims: { user: ida }
    result: { rows: [{ genre: crime }, { genre: poetry }] }
  an_anonymous_caller_has_none:
    resolver: api
    properties: { api: my_loans }
    result: { rows: [] }
  custom_attributes:
    resolver: api
    properties: { api: my_shelf }
    claims: { user: ida }
    result: { rows: [{ fee: 1 }, { fee: 17 }] }
  the_rest_of_the_context:
    resolver: api
    properties: { api: my_card }
    claims: { user: ida }
    result: { rows: [{ holder: Ida Holm, issuer: north.example, exported: false, liked: 1 }] }

  a_reader_gets_a_total:
    resolver: api
    properties: { api: on_day }
    args: { day: "2024-05-01" }
    claims: { user: ida }
    result: { rows: [{ lent: 3 }] }
  an_admin_gets_it_by_branch:
    resolver: api
    properties: { api: on_day }
    args: { day: "2024-05-01" }
    claims: { user: librarian }
    result: { rows: [{ lent: 2, branch: harbour }, { lent: 1, branch: hill }] }
  a_reader_gets_fewer_columns:
    resolver: api
    properties: { api: takings }
    claims: { user: ida }
    result: { rows: [{ branch: harbour, lent: 3 }, { branch: hill, lent: 2 }] }
  an_admin_gets_every_column:
    resolver: api
    properties: { api: takings }
    claims: { user: librarian }
    result:
      csv: |
        branch,lent,fees,usual_fee
        harbour,3,20,6.666666666666667
        hill,2,12,6
  a_reader_gets_fewer_rows:
    resolver: api
    properties: { api: since }
    args: { day: "2024-05-02" }
    claims: { user: ida }
    result: { rows: [{ fee: 8 }] }
  an_admin_gets_every_row:
    resolver: api
    properties: { api: since }
    args: { day: "2024-05-02" }
    claims: { user: librarian }
    result: { rows: [{ fee: 8 }, { fee: 17 }] }

  an_optional_clause_left_out:
    resolver: api
    properties: { api: by_branch }
    result: { rows: [{ branch: harbour, lent: 3 }, { branch: hill, lent: 2 }] }
  an_optional_clause_put_in:
    resolver: api
    properties: { api: by_branch }
    args: { branch: hill }
    result: { rows: [{ branch: hill, lent: 2 }] }
  none_of_two_filters:
    resolver: api
    properties: { api: search }
    result: { rows: [{ lent: 5 }] }
  one_of_two_filters:
    resolver: api
    properties: { api: search }
    args: { genre: crime }
    result: { rows: [{ lent: 4 }] }
  both_filters:
    resolver: api
    properties: { api: search }
    args: { genre: crime, branch: harbour }
    result: { rows: [{ lent: 2 }] }

  the_first_page:
    resolver: api
    properties: { api: pages }
    result: { rows: [{ fee: 17 }, { fee: 8 }] }
  the_second_page:
    resolver: api
    properties: { api: pages }
    args: { skip: "2" }
    result: { rows: [{ fee: 4 }, { fee: 2 }] }
  a_page_of_another_size:
    resolver: api
    properties: { api: pages }
    args: { size: 3, skip: 2 }
    result: { rows: [{ fee: 4 }, { fee: 2 }, { fee: 1 }] }

  functions:
    resolver: api
    properties: { api: tidied }
    args: { word: Saga, padded: "  ode " }
    claims: { user: ida }
    result: { rows: [{ small: saga, large: SAGA, bare: ode, standing: member, way: down }] }
  a_string_function_works_without_a_guard:
    resolver: api
    properties: { api: unguarded }
    args: { word: Saga }
    result: { rows: [{ small: saga }] }
  and_then_needs_its_argument:
    resolver: api
    properties: { api: unguarded }
    result: { error: 'lower: expected a string, got a missing value' }
  all_at_once_for_a_reader:
    resolver: api
    properties: { api: report }
    args: { genre: crime, size: 1, skip: 1 }
    claims: { user: ida }
    result: { rows: [{ branch: hill, lent: 1 }] }
  all_at_once_for_an_admin:
    resolver: api
    properties: { api: report }
    args: { day: "2024-05-02" }
    claims: { user: librarian }
    result: { rows: [{ branch: harbour, lent: 1, fees: 17 }, { branch: hill, lent: 1, fees: 8 }] }

  arguments_that_fit_the_schema:
    resolver: api
    properties: { api: ranking }
    args: { genre: crime, size: 1, skip: 1 }
    result: { rows: [{ branch: HILL, lent: 2 }] }
  a_required_argument:
    resolver: api
    properties: { api: ranking }
    result: { error: 'argument "genre" is required' }
  an_argument_out_of_range:
    resolver: api
    properties: { api: ranking }
    args: { genre: crime, size: 0 }
    result: { error: 'argument "size" must be >= 1' }
  text_in_a_body_is_no_number:
    resolver: api
    properties: { api: ranking }
    args: { genre: crime, size: "1" }
    result: { error: 'argument "size" must be integer' }
