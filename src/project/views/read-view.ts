import { reportOf } from '../../base/differences/register.ts';
import { z } from 'zod';
import { parseIsoDuration, parseDuration } from '../../time/duration.ts';
import { commonKeys, type Declaration } from '../files/declaration.ts';
import type { MetricsView, ParentView } from '../metrics-view.ts';
import { declaredReads, sqlReads } from '../graph/table-reads.ts';
import type { ResourceDraft, ProjectContext, TableRead } from '../graph/table-reads.ts';
import type { YamlSection, Findings } from '../files/yaml-section.ts';
import { ownExploreName } from '../dashboards/read-display.ts';
import { readSecurity } from '../security.ts';
import { readFields } from './fields.ts';
import { parseGrain } from './grain.ts';
import { resolvePolicyNames } from './policy-names.ts';
import { readSelector } from './selector.ts';
import { readAnnotations, readDataTimeRange, readRollups, readTableSource } from './tables.ts';
import type { Place } from '../../base/errors.ts';
import { engineOfDriver } from '../../engines/engines.ts';
import { projectName } from '../../sql/table-references.ts';
import { analyseStrictly } from '../files/analyse-template.ts';

/** An inline explore, and the dashboard keys from before explores were resources. */
const displayKeys = [
  'explore',
  'label',
  'default_time_range',
  'default_theme',
  'default_comparison',
  'default_dimensions',
  'default_measures',
  'available_time_zones',
  'available_time_ranges',
];

export function readView(declaration: Declaration, project: ProjectContext): ResourceDraft<MetricsView> {
  const { name, place, section } = declaration;
  const parent = readParent(section);
  const timeseries = section.text('timeseries');
  const { dimensions, measures, names } = readFields(section, timeseries);
  const known = parent ? undefined : names;

  const view: MetricsView = {
    kind: 'metrics_view',
    name,
    place,
    reads: [],
    source: readTableSource(section),
    parent,
    timeseries,
    watermark: section.text('watermark'),
    smallestTimeGrain: section.parsed('smallest_time_grain', parseGrain),
    // Rill reads 0 as unset.
    firstDayOfWeek: section.get('first_day_of_week', z.int().min(0).max(7)) || undefined,
    firstMonthOfYear: section.get('first_month_of_year', z.int().min(0).max(12)) || undefined,
    maxQueryTimeRange: section.parsed('max_query_time_range', (text) => parseIsoDuration(text) && text),
    dataTimeRange: readDataTimeRange(section),
    ...readCache(section),
    dimensions,
    measures,
    security: readSecurity(section),
    lacksAccessAt: section.mapping('security')?.has('access') === false ? section.place('security') : undefined,
    exploreName: ownExploreName(section, name),
    rollups: readRollups(section, known),
    annotations: readAnnotations(section, known),
  };

  if (!['model', 'table', 'parent'].some((key) => section.has(key))) {
    section.lacks('a metrics view needs "model", "table" or "parent"');
  }
  if (known && view.rollups.length > 0 && timeseries === undefined) {
    section.fail('rollups need the view to have a "timeseries"', 'rollups');
  }
  if (section.has('query_attributes')) {
    section.warn('Sluice does not send "query_attributes" to the engine', 'query_attributes');
  }
  section.close([...commonKeys, ...displayKeys]);
  return {
    resource: parent ? view : resolvePolicyNames(view, [view], section.findings),
    reads: [...declaredReads(declaration), ...viewReads(view, project, section.findings)],
  };
}

function readParent(view: YamlSection): ParentView | undefined {
  const name = view.text('parent');
  const dimensions = readSelector(view, 'parent_dimensions', undefined);
  const measures = readSelector(view, 'parent_measures', undefined);
  if (name === undefined) {
    for (const key of ['parent_dimensions', 'parent_measures']) {
      if (view.has(key) && !view.has('parent')) view.fail(`"${key}" needs a "parent"`, key);
    }
    return undefined;
  }
  for (const key of ['model', 'table']) {
    if (view.has(key))
      view.fail(`a view with a "parent" reads the parent's table, and takes no "${key}"`, key);
  }
  for (const key of ['dimensions', 'measures']) {
    if (view.has(key)) view.fail(`a view with a "parent" picks its ${key} with "parent_${key}"`, key);
  }
  return { name, dimensions, measures, place: view.place('parent') };
}

/** Sluice keeps no answers, so `cache.enabled` and `cache.key_sql` serve only `metrics_cache_key`. */
function readCache(view: YamlSection): Pick<MetricsView, 'timestampsTtlMs' | 'cache'> {
  const block = view.mapping('cache');
  const timestampsTtlMs = block?.parsed('timestamps_ttl', parseDuration);
  const cache = { enabled: block?.flag('enabled'), keySql: block?.text('key_sql') };
  block?.close(['key_ttl']);
  return { timestampsTtlMs, cache };
}

/** Every table that a query on the view may read. Also warns of lookups that Rill cannot make. */
function viewReads(view: MetricsView, project: ProjectContext, findings: Findings): TableRead[] {
  const { source, dimensions, measures } = view;
  const connector = source && (project.outputConnectorOf(source.name) ?? source.connector);
  const driver = project.driverOf(connector ?? project.olapConnector);
  const engine = engineOfDriver(driver);
  const expression = (text: string | undefined, place: Place) =>
    text === undefined ? [] : sqlReads({ text, placeAt: () => place }, driver, undefined, 'an expression');

  const lookups = dimensions.flatMap(({ lookup, place }) => {
    if (!lookup) return [];
    if (engine && !engine.capabilities.hasDictionaries)
      findings.warnings.push(reportOf('duckdb-lookup', place));
    const qualifiers = lookup.table.split('.');
    return [{ name: projectName({ name: qualifiers.pop() ?? '', qualifiers }), place, unseenIn: 'a lookup' }];
  });
  const rowFilters = (view.security ?? []).flatMap((rule) =>
    rule.type === 'row_filter'
      ? sqlReads(rule.sql, driver, analyseStrictly(rule.sql, findings), 'a row filter')
      : [],
  );
  return [
    ...(source ? [source] : []),
    ...view.rollups.map((rollup) => rollup.source),
    ...view.annotations.map((annotation) => ({ ...annotation.source, unseenIn: 'an annotation' })),
    ...lookups,
    ...rowFilters,
    ...[...dimensions, ...measures].flatMap((field) => expression(field.expression, field.place)),
    ...expression(view.watermark, view.place),
  ];
}
