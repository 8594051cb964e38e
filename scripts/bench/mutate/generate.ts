import { stringify } from 'yaml';

const areas = ['sales', 'returns', 'leads', 'visits', 'tickets'];

/** Path -> text. Each area has a model, a guarded view and 20 mutants. The two suites have no results yet. */
export function tenantProject(connectors: readonly string[]): Record<string, string> {
  const suite = (tests: (area: string) => object) =>
    stringify(
      {
        project: '..',
        connectors,
        fixtures: { events: { file: 'events.csv' }, customers: { csv: 'customer,segment\n1,a\n2,b\n3,a\n' } },
        users: {
          admin: { admin: true, active: true },
          partner: { tenant: 't1', active: true },
          former: { tenant: 't1', active: false },
        },
        tests: Object.assign({}, ...areas.map(tests)) as object,
      },
      { aliasDuplicateObjects: false },
    );
  return {
    ...Object.fromEntries(areas.map((area) => [`models/${area}_rows.sql`, model(area)])),
    ...Object.fromEntries(areas.map((area) => [`metrics/${area}.yaml`, view(area)])),
    'tests/events.csv': events(2000),
    'tests/access.sluice.yaml': suite(accessTests),
    'tests/numbers.sluice.yaml': suite(numberTests),
  };
}

function events(rows: number): string {
  const lines = Array.from({ length: rows }, (_, index) => {
    const at = new Date(Date.UTC(2024, 0, 1) + index * 1_800_000).toISOString();
    const cells = [
      at,
      areas[index % 5],
      `t${index % 3}`,
      index % 7,
      index % 97,
      index % 13,
      index % 11 === 0,
    ];
    return `${cells.join(',')}\n`;
  });
  return `placed,area,tenant,customer,amount,cost,is_test\n${lines.join('')}`;
}

function model(area: string): string {
  return `-- @materialize: true
SELECT placed, tenant, e.customer AS customer, amount, cost, CASE WHEN amount >= 50 THEN 1 ELSE 0 END AS large
FROM events e LEFT JOIN customers c ON c.customer = e.customer
WHERE area = '${area}' AND NOT is_test AND cost < 1000
`;
}

function view(area: string): string {
  return stringify({
    type: 'metrics_view',
    model: `${area}_rows`,
    timeseries: 'placed',
    first_day_of_week: 1,
    dimensions: [{ column: 'tenant' }, { column: 'customer' }],
    measures: [
      { name: 'revenue', expression: 'sum(amount)' },
      { name: 'spent', expression: 'sum(cost)' },
      { name: 'buyers', expression: 'count(DISTINCT customer)' },
      { name: 'large_orders', expression: 'sum(large)' },
      { name: 'dearest', expression: 'max(cost)' },
    ],
    security: {
      access: '{{ default false .user.active }}',
      row_filter: "{{ if not .user.admin }} tenant = '{{ .user.tenant }}' {{ end }}",
      exclude: [{ if: 'NOT {{ .user.admin }}', names: ['spent'] }],
    },
  });
}

function ask(user: string, sql: string, error?: string): object {
  return { resolver: 'metrics_sql', properties: { sql }, claims: { user }, result: error && { error } };
}

function accessTests(area: string): object {
  return {
    [`${area}_admin`]: ask('admin', `SELECT tenant, revenue, spent FROM ${area}`),
    [`${area}_partner`]: ask('partner', `SELECT tenant, revenue FROM ${area}`),
    [`${area}_former`]: ask('former', `SELECT revenue FROM ${area}`, 'action not allowed'),
    [`${area}_hidden`]: {
      resolver: 'metrics',
      properties: { metrics_view: area, measures: [{ name: 'spent' }] },
      claims: { user: 'partner' },
      result: { error: 'action not allowed' },
    },
  };
}

/** No test asks for `dearest`, and no row has a cost near 1000, so three mutants of each area survive. */
function numberTests(area: string): object {
  return {
    [`${area}_totals`]: ask('admin', `SELECT revenue, buyers, large_orders FROM ${area}`),
    [`${area}_weeks`]: ask('admin', `SELECT date_trunc('week', placed) AS week, revenue FROM ${area}`),
    [`${area}_customers`]: ask('admin', `SELECT customer, revenue FROM ${area}`),
  };
}
