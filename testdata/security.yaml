connectors: [duckdb, clickhouse]
allow_differences: [pasted-attribute, raw-rows, policy-no-access, policy-unknown-field, explore-fields, transitive-target, range-text]
variables: { home: acme.example }

fixtures:
  orders:
    columns: { at: timestamp, tenant: string, country: string, amount: integer, cost: integer }
    csv: |
      at,tenant,country,amount,cost
      2024-01-01T00:00:00Z,a,DK,1,0
      2024-02-01T00:00:00Z,a,DK,2,1
      2024-02-01T00:00:00Z,a,US,6,2
      2024-01-01T00:00:00Z,b,DK,100,10
      2024-03-01T00:00:00Z,b,SE,200,20
  grants:
    csv: |
      email,tenant
      bo@b.example,b

users:
  ann: { email: ann@a.example, tenant: a, groups: [a, "x') OR ('1'='1"] }
  bo: { email: bo@b.example }
  staff: { email: sam@acme.example, admin: true }

x-view: &view
  type: metrics_view
  model: orders
  timeseries: at
  dimensions: [{ column: tenant }, { column: country }]
  measures:
    - { name: revenue, expression: sum(amount) }
    - { name: spent, expression: sum(cost) }
    - { name: profit, expression: revenue - spent, requires: [revenue, spent] }

files:
  open.yaml: *view
  closed.yaml: { <<: *view, security: { row_filter: 1 = 1 } }
  staff_only.yaml: { <<: *view, security: { access: "{{ .user.admin }} AND '{{ .user.domain }}' = '{{ .env.home }}'" } }
  by_tenant.yaml:
    <<: *view
    security:
      access: true
      row_filter: tenant = '{{ .user.tenant }}' OR tenant = 'nobody'
  by_limit.yaml: { <<: *view, security: { access: true, row_filter: "amount < {{ .user.most }}" } }
  by_group.yaml: { <<: *view, security: { access: true, row_filter: "tenant IN ('{{ .user.groups | join \"', '\" }}')" } }
  by_grant.yaml:
    <<: *view
    security:
      access: true
      row_filter: tenant IN (SELECT tenant FROM grants WHERE email = '{{ .user.email }}')
  excluding.yaml:
    <<: *view
    security:
      access: true
      exclude: [{ if: "NOT {{ .user.admin }}", names: [spent, tenant] }]
  including.yaml:
    <<: *view
    security:
      access: true
      include: [{ if: "true", names: [revenue, country] }, { if: "{{ .user.admin }}", names: "*" }]
      exclude: [{ if: "{{ .user.admin }}", names: [country] }]
  ruled.yaml:
    <<: *view
    security:
      rules:
        - { type: access, action: allow }
        - { type: access, action: deny, if: "'{{ .user.domain }}' = 'b.example'" }
        - { type: field_access, action: allow, names: [revenue] }
        - { type: row_filter, sql: country = 'DK' }
        - { type: row_filter, sql: tenant = 'a', if: "NOT {{ .user.admin }}" }
  child.yaml: { type: metrics_view, parent: by_tenant, security: { access: "'{{ .user.domain }}' = 'a.example'" } }
  narrow_child.yaml: { type: metrics_view, parent: excluding, parent_dimensions: [country], parent_measures: [revenue] }
  overview.yaml: { type: explore, metrics_view: open, dimensions: { exclude: [tenant] }, measures: [revenue] }
  finance.yaml: { type: explore, metrics_view: open, dimensions: [], measures: { regex: ^p } }
  everything.yaml: { type: explore, metrics_view: excluding, dimensions: "*", measures: "*" }
  child_of_closed.yaml: { type: metrics_view, parent: staff_only }

x-overview: &overview { transitive_access: { kind: explore, name: overview } }
x-denied: &denied { error: action not allowed }

tests:
  no_security_block_is_open:
    resolver: metrics_sql
    properties: { sql: SELECT revenue FROM open }
    result: { rows: [{ revenue: 309 }] }

  a_block_without_access_is_closed:
    resolver: metrics_sql
    properties: { sql: SELECT revenue FROM closed }
    claims: { user: staff }
    result: *denied

  skip_checks_ignores_it:
    resolver: metrics_sql
    properties: { sql: SELECT revenue FROM closed }
    claims: { skip_checks: true }
    result: { rows: [{ revenue: 309 }] }

  a_policy_reads_project_variables:
    resolver: metrics_sql
    properties: { sql: SELECT revenue FROM staff_only }
    claims: { user: staff }
    result: { rows: [{ revenue: 309 }] }

  and_follows_them_when_they_change:
    variables: { home: other.example }
    resolver: metrics_sql
    properties: { sql: SELECT revenue FROM staff_only }
    claims: { user: staff }
    result: *denied

  a_condition_that_cannot_be_evaluated_lets_nobody_in:
    resolver: metrics_sql
    properties: { sql: SELECT revenue FROM staff_only }
    result: { error_matches: "^security policy: " }

  the_time_range_is_denied_too:
    resolver: metrics_time_range
    properties: { metrics_view: staff_only }
    claims: { user: ann }
    result: *denied

  an_or_in_a_row_filter_stays_inside_it:
    resolver: metrics_sql
    properties: { sql: "SELECT revenue FROM by_tenant WHERE country = 'US' OR country = 'SE'" }
    claims: { user: ann }
    result: { rows: [{ revenue: 6 }] }

  the_same_query_as_another_tenant:
    resolver: metrics_sql
    properties: { sql: "SELECT revenue FROM by_tenant WHERE country = 'US' OR country = 'SE'" }
    claims: { user: ann, attributes: { tenant: b } }
    result: { rows: [{ revenue: 200 }] }

  an_attribute_cannot_break_out_of_its_quotes:
    resolver: metrics_sql
    properties: { sql: SELECT tenant FROM by_tenant }
    claims: { attributes: { tenant: "\\' OR 1=1 OR ''='" } }
    result: { rows: [] }

  nor_can_a_group:
    resolver: metrics_sql
    properties: { sql: SELECT tenant FROM by_group }
    claims: { user: ann }
    result: { rows: [{ tenant: a }] }

  a_row_filter_may_read_another_table:
    resolver: metrics_sql
    properties: { sql: SELECT revenue FROM by_grant }
    claims: { user: bo }
    result: { rows: [{ revenue: 300 }] }

  the_filter_holds_in_comparisons_totals_and_spines:
    resolver: metrics
    properties:
      metrics_view: by_tenant
      dimensions: [{ name: country }]
      measures:
        - { name: share, compute: { percent_of_total: { measure: revenue } } }
        - { name: before, compute: { comparison_value: { measure: revenue } } }
      time_range: { start: 2024-02-01, end: 2024-04-01 }
      comparison_time_range: { start: 2023-12-01, end: 2024-02-01 }
      spine: { where: {} }
    claims: { user: ann }
    result:
      csv: |
        country,share,before
        DK,0.25,1
        US,0.75,

  the_filter_holds_in_a_subquery:
    resolver: metrics_sql
    properties: { sql: SELECT country FROM by_tenant WHERE country IN (SELECT country FROM by_tenant HAVING revenue > 5) }
    claims: { user: ann }
    result: { rows: [{ country: US }] }

  the_filter_holds_for_raw_rows:
    resolver: metrics
    properties: { metrics_view: by_tenant, rows: true, time_range: { expression: 2024-01 } }
    claims: { user: ann }
    result: { rows: [{ at: 2024-01-01T00:00:00Z, tenant: a, country: DK, amount: 1, cost: 0 }] }

  time_bounds_ignore_the_filter:
    resolver: metrics_time_range
    properties: { metrics_view: by_tenant }
    claims: { user: ann }
    result: { rows: [{ table: "", min: 2024-01-01T00:00:00Z, max: 2024-03-01T00:00:00Z, watermark: 2024-03-01T00:00:00Z }] }

  an_excluded_measure:
    resolver: metrics
    properties: { metrics_view: excluding, measures: [{ name: spent }] }
    claims: { user: ann }
    result: *denied

  a_visible_measure_may_require_it:
    resolver: metrics
    properties: { metrics_view: excluding, measures: [{ name: profit }] }
    claims: { user: ann }
    result: { rows: [{ profit: 276 }] }

  an_exclusion_that_does_not_apply:
    resolver: metrics
    properties: { metrics_view: excluding, measures: [{ name: spent }] }
    claims: { user: staff }
    result: { rows: [{ spent: 33 }] }

  raw_rows_are_refused_where_a_field_is_hidden:
    resolver: metrics
    properties: { metrics_view: excluding, rows: true }
    claims: { user: ann }
    result: { error: raw rows are refused where the policy hides a field }

  only_included_fields_show:
    resolver: metrics
    properties: { metrics_view: including, measures: [{ name: profit }] }
    claims: { user: ann }
    result: *denied

  and_the_time_dimension:
    resolver: metrics_sql
    properties: { sql: "SELECT at, revenue FROM including WHERE country = 'SE'" }
    claims: { user: ann }
    result: { rows: [{ at: 2024-03-01T00:00:00Z, revenue: 200 }] }

  an_exclusion_wins:
    resolver: metrics
    properties: { metrics_view: including, dimensions: [{ name: country }] }
    claims: { user: staff }
    result: *denied

  row_filters_add_up:
    resolver: metrics_sql
    properties: { sql: SELECT revenue FROM ruled }
    claims: { user: ann }
    result: { rows: [{ revenue: 3 }] }

  a_rule_whose_condition_is_false_does_nothing:
    resolver: metrics_sql
    properties: { sql: SELECT revenue FROM ruled }
    claims: { user: staff }
    result: { rows: [{ revenue: 103 }] }

  a_deny_wins:
    resolver: metrics_sql
    properties: { sql: SELECT revenue FROM ruled }
    claims: { user: bo, rules: [{ type: access, action: allow }] }
    result: *denied

  an_extra_allow_opens_a_view:
    resolver: metrics_sql
    properties: { sql: SELECT revenue FROM staff_only }
    claims: { user: ann, rules: [{ type: access, action: allow }] }
    result: { rows: [{ revenue: 309 }] }

  an_extra_filter_may_name_a_hidden_field:
    resolver: metrics_sql
    properties: { sql: SELECT revenue FROM excluding }
    claims: { user: ann, rules: [{ row_filter: tenant = 'b' }] }
    result: { rows: [{ revenue: 300 }] }

  # Over all rows DK has 103; under the policy it has 3. The subquery must not apply its own rule either.
  a_subquery_in_an_extra_filter_runs_with_no_policy:
    resolver: metrics_sql
    properties: { sql: "SELECT country, revenue FROM by_tenant" }
    claims: { user: ann, rules: [{ row_filter: country IN (SELECT country FROM by_tenant HAVING revenue > 100) }] }
    result: { rows: [{ country: DK, revenue: 3 }] }

  extra_rules_leave_nothing_behind:
    resolver: metrics_sql
    properties: { sql: "SELECT country, revenue FROM by_tenant" }
    claims: { user: ann }
    result: { rows: [{ country: DK, revenue: 3 }, { country: US, revenue: 6 }] }

  a_child_inherits_row_filters:
    resolver: metrics_sql
    properties: { sql: SELECT revenue FROM child }
    claims: { user: ann }
    result: { rows: [{ revenue: 9 }] }

  its_own_access_replaces_the_parents:
    resolver: metrics_sql
    properties: { sql: SELECT revenue FROM child }
    claims: { user: bo }
    result: *denied

  with_none_it_inherits_that_too:
    resolver: metrics_sql
    properties: { sql: SELECT revenue FROM child_of_closed }
    claims: { user: ann }
    result: *denied

  a_child_gives_no_raw_rows_with_a_field_that_its_parent_hides:
    resolver: metrics
    properties: { metrics_view: narrow_child, rows: true }
    claims: { user: ann }
    result: *denied

  a_token_for_an_explore_opens_its_fields:
    resolver: metrics_sql
    properties: { sql: "SELECT country, revenue FROM open WHERE at >= '2024-03-01'" }
    claims: { rules: [*overview] }
    result: { rows: [{ country: SE, revenue: 200 }] }

  and_no_other_field:
    resolver: metrics_sql
    properties: { sql: "SELECT revenue FROM open WHERE tenant = 'a'" }
    claims: { rules: [*overview] }
    result: *denied

  and_no_other_view:
    resolver: metrics_sql
    properties: { sql: SELECT revenue FROM excluding }
    claims: { user: staff, rules: [*overview] }
    result: *denied

  two_explores_open_the_fields_of_both:
    resolver: metrics_sql
    properties: { sql: "SELECT revenue, profit FROM open" }
    claims: { rules: [*overview, { transitive_access: { kind: explore, name: finance } }] }
    result: { rows: [{ revenue: 309, profit: 276 }] }

  an_explore_shows_nothing_that_its_view_hides:
    resolver: metrics_sql
    properties: { sql: SELECT spent FROM excluding }
    claims: { user: ann, rules: [{ transitive_access: { kind: explore, name: everything } }] }
    result: { error: '"spent" is hidden' }

  a_filter_that_lacks_its_attribute_says_so:
    resolver: metrics_sql
    properties: { sql: SELECT revenue FROM by_limit }
    claims: { user: ann }
    result: { error: "security policy: it reads an attribute or a variable that is not set: `amount < <no value>`" }

  a_broken_extra_filter_is_the_policys_fault_and_not_the_querys:
    resolver: metrics_sql
    properties: { sql: SELECT revenue FROM open }
    claims: { rules: [{ row_filter: tennant = 'a' }] }
    result: { error_matches: '^security policy: metrics sql: unknown field "tennant"[^\n]*\n  at column 1: tennant[^\n]*\n *\^$' }

  no_policy_applies_to_sql:
    resolver: sql
    properties: { sql: SELECT sum(amount) AS amount FROM orders }
    claims: { user: ann }
    result: { rows: [{ amount: 309 }] }
