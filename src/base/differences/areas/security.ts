import { defineDifferences } from '../difference.ts';

export const securityDifferences = defineDifferences({
  'policy-name-case': {
    severity: 'leak',
    rill: 'Rill matches the names in a policy letter for letter, so this name hides nothing in production.',
    instead: 'Spell the name as the view does.',
    example:
      'measures: [{ name: spent, expression: sum(cost) }]\nsecurity:\n  access: true\n  exclude: [{ if: "true", names: [Spent] }]',
  },
  'policy-include-case': {
    severity: 'refused',
    rill: 'Rill matches the names in a policy letter for letter, so this name shows nothing, and a query for the field is denied.',
    instead: 'Spell the name as the view does.',
    example:
      'measures: [{ name: spent, expression: sum(cost) }]\nsecurity:\n  access: true\n  include: [{ if: "true", names: [Spent] }]',
  },
  'policy-unknown-field': {
    severity: 'refused',
    rill: "Rill does not build a view that lacks a field which its policy, or its parent's, names.",
    instead: "Keep the field in the view, and write '*' by itself, not in a list.",
    example: '# The policy of sales excludes spent.\nparent: sales\nparent_measures: [revenue]',
  },
  'explore-fields': {
    severity: 'leak',
    rill: 'Under Rill, a token for an explore opens every field that the view allows, even those that the explore leaves out.',
    instead: "Hide the field in the view's own policy.",
    example:
      '# The explore "board" lists only revenue.\nproperties: { sql: SELECT spent FROM sales }\nclaims:\n  rules: [{ transitive_access: { kind: rill.runtime.v1.Explore, name: board } }]',
  },
  'transitive-fields': {
    severity: 'leak',
    rill: "Under Rill, a token for an alert or a report opens the fields of its query, even those that the view's policy does not include.",
    instead: 'Put the field under `exclude`, which wins over the token.',
    example:
      '# The report "costs" selects spent.\nsecurity:\n  access: true\n  include: [{ if: "true", names: [revenue] }]',
  },
  'transitive-api': {
    severity: 'leak',
    rill: 'Rill lets a token that is for other resources call any API.',
    instead: 'Have the API read a metrics view, which such a token does close.',
    example:
      'resolver: api\nproperties: { api: all_orders }\nclaims:\n  rules: [{ transitive_access: { kind: rill.runtime.v1.Canvas, name: wall } }]',
  },
  'raw-rows': {
    severity: 'leak',
    warnsOnly: true,
    rill: 'Rill gives every column of the table for `rows: true`, even where the policy hides a field. Sluice refuses the query.',
    instead: 'Leave secret columns out of the model that this view reads.',
    example:
      '# The policy excludes spent, which sums the column cost.\nproperties: { metrics_view: sales, rows: true }',
  },
  'bounds-any-column': {
    severity: 'leak',
    rill: 'Rill gives the first and last value of any time column, whatever the policy hides or filters.',
    instead: 'Leave secret times out of the model that this view reads.',
    example:
      '# The policy excludes shipped_at.\nresolver: metrics_time_range\nproperties: { metrics_view: sales }\nargs: { time_dimension: shipped_at }',
  },
  'bounds-broken-filter': {
    severity: 'leak',
    rill: 'Rill gives time bounds and annotations even to a caller for whom the row filter is not valid SQL.',
    instead: 'Turn such callers away in `access`.',
    example: '# The caller has no attribute "most".\naccess: true\nrow_filter: amount < {{ .user.most }}',
  },
  'annotation-measures': {
    severity: 'leak',
    rill: 'Rill gives the annotations of a hidden measure, and names the measure.',
    instead: 'Put secret annotations in a view that this caller cannot open.',
    example:
      'annotations: [{ model: notes, measures: [spent] }]\nsecurity:\n  access: true\n  exclude: [{ if: "true", names: [spent] }]',
  },
  'short-kind': {
    severity: 'leak',
    rill: 'Under Rill, `.self.kind` is a long name such as `rill.runtime.v1.MetricsView`, so this comparison goes the other way in production.',
    instead: 'Compare it with the long name.',
    example: 'exclude: [{ if: \'{{ eq .self.kind "metrics_view" }}\', names: [spent] }]',
  },
  'rule-number': {
    severity: 'leak',
    engine: 'duckdb',
    rill: "Rill compares this text field with the token's value as a number, so 7 also opens the rows of `007` and `7.0`.",
    instead: 'Put the value in quotes.',
    example: '# The field tenant is text, and a token has this filter.\ntenant = 7',
  },
  'pasted-attribute': {
    severity: 'leak',
    warnsOnly: true,
    rill: "Rill pastes the caller's attribute into the policy without escaping it, so this value breaks or changes the SQL in production.",
    instead: 'Double its quotes in the template, as in `{{ .user.tenant | replace "\'" "\'\'" }}`.',
    example: "# The caller's tenant is o'neil.\nrow_filter: tenant = '{{ .user.tenant }}'",
  },
  'policy-no-access': {
    severity: 'refused',
    rill: 'Rill turns everyone away from a view whose `security` has no `access`. No rule, token or parent lifts that.',
    instead: 'Add `access`, and make it false if rules or tokens are to decide.',
    example: 'security:\n  rules: [{ type: access, action: allow }]',
  },
  'condition-type': {
    severity: 'refused',
    rill: "Rill fails the request if a policy's condition gives a number or a text, and not a boolean.",
    instead: 'Compare the value, as in `{{ .user.admin }} = 1`.',
    example: '# The caller has admin: 1.\naccess: "{{ .user.admin }}"',
  },
  'row-filter-text': {
    severity: 'refused',
    rill: 'Rill fails on a row filter that renders to white space, or to nothing after another filter.',
    instead: 'Make it give TRUE where it should not filter, as in `{{ else }}TRUE{{ end }}`.',
    example: "row_filter: |\n  {{ if not .user.admin }}country = 'DK'{{ end }}",
  },
  'row-filter-brackets': {
    severity: 'refused',
    rill: 'This row filter closes a bracket that it did not open. Rill fails on it, or gives other rows.',
    instead: 'Pair up the brackets.',
    example: "row_filter: country = 'DK') OR (country = 'SE'",
  },
  'row-filter-comment': {
    severity: 'refused',
    rill: 'Under Rill, a comment at the end of a row filter swallows the rest of the statement, so most queries fail.',
    instead: 'Write the comment as `/* … */`, or in the YAML.',
    example: "row_filter: country = 'DK' -- the home market",
  },
  'transitive-target': {
    severity: 'refused',
    rill: "Rill finds the resource that a token names only by its kind's full name, and denies everything otherwise.",
    instead: 'Write the kind in full, as in `rill.runtime.v1.Explore`.',
    example: 'claims:\n  rules: [{ transitive_access: { kind: explore, name: board } }]',
  },
  'transitive-mixed': {
    severity: 'refused',
    rill: 'Under Rill, a token for an alert or a report hides every field of other views, even of those that it also opens.',
    instead: 'Issue one token for each.',
    example:
      '# The report reads another view than the explore does.\ntransitive_access:\n  - { kind: rill.runtime.v1.Report, name: costs }\n  - { kind: rill.runtime.v1.Explore, name: board }',
  },
  'transitive-data': {
    severity: 'refused',
    rill: 'Rill fails every request whose token names an alert or a report that has `data`.',
    instead: 'Give the alert or report a `query`.',
    example:
      '# A token names this alert.\ntype: alert\ndata:\n  metrics: { metrics_view: sales, measures: [{ name: revenue }] }',
  },
});
