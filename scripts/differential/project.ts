// Makes a random project: one table, and metrics views on it with random settings, policies and rollups.
import type { EngineName } from './engines.ts';
import { ordersSql, rollupSql } from './orders.ts';
import type { Random } from './random.ts';

/** A project's files by their path. Each is written as JSON, which is YAML too. */
export type Files = Readonly<Record<string, object>>;

/** What a question needs to know of the view that it asks. */
export interface ViewFacts {
  readonly name: string;
  readonly time: string;
  readonly dimensions: readonly string[];
  readonly measures: readonly string[];
  /** The measures that need the time among the dimensions. */
  readonly timedMeasures: readonly string[];
}

export function randomProject(random: Random, engine: EngineName): { files: Files; views: ViewFacts[] } {
  const files: Record<string, object> = { 'orders.yaml': model(ordersSql(random, engine)) };
  const views: ViewFacts[] = [];
  function addView(name: string, time: string, settings: object, facts: Partial<ViewFacts> = {}): void {
    const timed = time === 'ordered_at' && !('timeseries' in settings) ? timedMeasures(random, time) : [];
    files[`${name}.yaml`] = {
      type: 'metrics_view',
      model: 'orders',
      timeseries: time,
      first_day_of_week: random.maybe(0.3, () => random.pick(7, 7, 3)),
      first_month_of_year: random.maybe(0.3, () => random.pick(4, 7, 10, 2)),
      watermark: random.maybe(0.15, () => `max(${time}) - INTERVAL 3 DAY`),
      dimensions,
      measures: [...measures, ...timed],
      ...settings,
    };
    views.push({ name, time, ...everyField, timedMeasures: timed.map((each) => each.name), ...facts });
  }

  addView('sales', 'ordered_at', {});
  addView('guarded', 'ordered_at', { security: policy(random) });
  addView('other', random.pick('due_on', 'due_on', 'shipped_at', 'ordered_at'), {
    ...random.pick({}, {}, {}, {}, { timeseries: undefined }, { max_query_time_range: 'P45D' }),
    smallest_time_grain: random.maybe(0.2, () => 'day'),
    security: random.maybe(0.3, () => policy(random)),
  });

  const rollups = random
    .some(1 + random.below(2), ['hour', 'day', 'day', 'week', 'month'])
    .map((grain, index) => {
      const where = random.pick(
        'true',
        'true',
        'true',
        "o.ordered_at >= '2024-01-01'",
        "o.ordered_at < '2024-03-01'",
      );
      files[`rollup_${index}.yaml`] = model(rollupSql(engine, grain, index + 2, where));
      return {
        model: `rollup_${index}`,
        time_grain: grain,
        dimensions: random.pick(['country'], ['country', 'tenant'], ['country', 'ordered_at']),
        measures: random.pick(['spent'], ['spent', 'revenue']),
      };
    });
  const security = random.maybe(0.3, () => ({ access: true, row_filter: rowFilter(random) }));
  const rolledUp = { dimensions: ['country', 'country', 'tenant'], measures: ['spent', 'revenue', 'margin'] };
  addView('rolled', 'ordered_at', { rollups, security }, rolledUp);
  return { files, views };
}

function model(sql: string): object {
  return { type: 'model', materialize: true, sql };
}

const dimensions = [
  ...['country', 'channel', 'tenant', 'qty', 'is_gift', 'shipped_at', 'due_on'].map((column) => ({ column })),
  { name: 'size', expression: "CASE WHEN qty > 2 THEN 'large' WHEN qty > 0 THEN 'small' END" },
  { name: 'tag', expression: 'tags', unnest: true },
];

const measures = [
  { name: 'spent', expression: 'sum(cost)', display_name: 'Money spent' },
  { name: 'revenue', expression: 'sum(amount)' },
  { name: 'sold', expression: 'count(*)' },
  { name: 'units', expression: 'sum(qty)', treat_nulls_as: '0' },
  { name: 'largest', expression: 'max(qty)' },
  { name: 'average', expression: 'avg(cost)' },
  { name: 'places', expression: 'count(DISTINCT country)' },
  {
    name: 'margin',
    expression: 'CAST(coalesce(revenue, 0) AS DOUBLE) - spent',
    requires: ['revenue', 'spent'],
  },
  { name: 'per_unit', expression: 'spent / nullif(units, 0)', requires: ['spent', 'units'] },
  { name: 'twice', expression: 'per_unit * 2', requires: ['per_unit'], treat_nulls_as: '0' },
  { name: 'grand', expression: 'sum(spent)', requires: ['spent'], window: 'all' },
];

const everyField = {
  dimensions: ['country', 'country', 'channel', 'tenant', 'qty', 'is_gift', 'size', 'tag'],
  measures: measures.map(({ name }) => name),
};

function timedMeasures(random: Random, time: string) {
  const frame = random.pick('2 PRECEDING AND CURRENT ROW', '1 PRECEDING AND 1 FOLLOWING');
  return [
    { name: 'running', expression: 'sum(spent)', requires: ['spent', time], window: true },
    {
      name: 'moving',
      expression: 'sum(sold)',
      requires: ['sold', time],
      window: { order: time, frame: `ROWS BETWEEN ${frame}` },
    },
  ];
}

function policy(random: Random): object {
  const condition = () =>
    random.pick(
      'true',
      'NOT {{ .user.admin }}',
      "'{{ .user.domain }}' = 'acme.example'",
      '{{ .user.level | default 0 }} > 1',
      '{{ has "staff" .user.groups }}',
    );
  const names = (count: number) =>
    random.some(count, [...new Set(everyField.dimensions), ...everyField.measures]);
  return {
    access: random.pick<unknown>(
      true,
      true,
      true,
      '{{ .user.admin }} OR {{ .user.level | default 0 }} > 0',
      condition(),
    ),
    row_filter: random.maybe(0.75, () => rowFilter(random)),
    ...random.pick(
      {},
      { exclude: [{ if: condition(), names: names(2) }] },
      {
        include: [
          { if: 'true', names: names(15) },
          { if: condition(), names: random.pick<unknown>('*', names(3)) },
        ],
      },
      { rules: [{ type: 'field_access', action: 'deny', if: condition(), names: names(2) }] },
      { rules: [{ type: 'row_filter', if: condition(), sql: rowFilter(random) }] },
    ),
  };
}

function rowFilter(random: Random): string {
  return random.pick(
    "tenant = '{{ .user.tenant }}'",
    "{{ .user.admin }} OR tenant = '{{ .user.tenant }}'",
    `country IN ('{{ .user.countries | join "', '" }}')`,
    '{{ if .user.admin }}true{{ else }}qty <= {{ .user.level }}{{ end }}',
    "{{ if not .user.admin }}country = 'DK' OR country IS NULL{{ end }}",
    "ordered_at >= '2024-01-30 12:00:00'",
    'tenant IN (SELECT tenant FROM orders WHERE qty = {{ .user.level }})',
  );
}
