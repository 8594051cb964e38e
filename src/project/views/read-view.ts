import { z } from 'zod';
import { parseIsoDuration } from '../../time/duration.ts';
import { readPlainDuration } from '../values/duration.ts';
import { checkOldDashboardKeys, oldDashboardKeys } from './dashboard-keys.ts';
import { commonKeys, type Declaration } from '../files/declaration.ts';
import type { MetricsView, ParentView } from '../metrics-view.ts';
import { declaredReads } from '../graph/table-reads.ts';
import type { ResourceDraft, ProjectContext } from '../graph/table-reads.ts';
import type { YamlSection } from '../files/yaml-section.ts';
import { readSecurity } from '../security.ts';
import { readFields } from './fields.ts';
import { readSmallestGrain } from './grain.ts';
import { readExploreOfView } from '../dashboards/explore.ts';
import { resolvePolicyNames } from './policy-names.ts';
import { readSelector } from './selector.ts';
import {
  readAnnotations,
  readDataTimeRange,
  readRollups,
  readViewSource,
  reportRefusedRollups,
} from './tables.ts';
import { viewReads } from './view-reads.ts';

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
    source: readViewSource(section, project),
    parent,
    timeseries,
    watermark: section.text('watermark'),
    smallestTimeGrain: readSmallestGrain(section),
    // Rill reads 0 as unset.
    firstDayOfWeek: section.get('first_day_of_week', z.int().min(0).max(7)) || undefined,
    firstMonthOfYear: section.get('first_month_of_year', z.int().min(0).max(12)) || undefined,
    maxQueryTimeRange: readMaxTimeRange(section),
    dataTimeRange: readDataTimeRange(section),
    ...readCache(section, project),
    dimensions,
    measures,
    security: readSecurity(section),
    lacksAccessAt:
      section.mapping('security')?.has('access') === false ? section.place('security') : undefined,
    explore: readExploreOfView(declaration),
    rollups: readRollups(section, known),
    annotations: readAnnotations(section, known),
  };

  if (!['model', 'table', 'parent'].some((key) => section.has(key))) {
    section.lacks('a metrics view needs "model", "table" or "parent"');
  }
  if (known && view.rollups.length > 0 && timeseries === undefined) {
    section.fail('rollups need the view to have a "timeseries"', 'rollups');
  }
  if (section.has('sql')) section.warn('"sql" has no effect in a metrics view', 'sql');
  reportRefusedRollups(view, section);
  reportQueryAttributes(section);
  checkOldDashboardKeys(section, known);
  section.close([...commonKeys, ...oldDashboardKeys, 'explore', 'label']);
  if (known && measures.length === 0 && section.findings.errors.length === 0)
    section.differs('no-measures', ['measures']);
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
    if (view.list(key).length > 0)
      view.fail(`a view with a "parent" picks its ${key} with "parent_${key}"`, key);
  }
  const inherited = [
    ['database'],
    ['database_schema'],
    ['cache', 'enabled'],
    ['cache', 'key_sql'],
    ['cache', 'key_ttl'],
  ];
  for (const keys of [...inherited, ...oldDashboardKeys.map((key) => [key])]) {
    const value = view.at(...keys.slice(0, -1)).raw(keys.at(-1) ?? '');
    const isSet = typeof value === 'object' ? Object.keys(value ?? {}).length > 0 : value !== undefined;
    if (isSet) view.differs('child-view-key', keys, `"${keys.join('.')}"`);
  }
  return { name, dimensions, measures, place: view.place('parent') };
}

function readMaxTimeRange(view: YamlSection): string | undefined {
  const parts = view.parsed('max_query_time_range', parseIsoDuration);
  if (parts?.some(({ count, grain }) => count > 0 && ['hour', 'minute', 'second'].includes(grain)))
    view.differs('max-range-in-hours', ['max_query_time_range']);
  return parts && view.text('max_query_time_range');
}

/** Sluice keeps no answers, so `cache.enabled` and `cache.key_sql` serve only `metrics_cache_key`. */
function readCache(
  view: YamlSection,
  project: ProjectContext,
): Pick<MetricsView, 'timestampsTtlMs' | 'cache'> {
  const block = view.mapping('cache') ?? view.at('cache');
  const timestampsTtlMs = readPlainDuration(block, 'timestamps_ttl');
  readPlainDuration(block.reporting('duration-unit'), 'key_ttl');
  const enabled = block.reporting('wrong-type').flag('enabled');
  const keySql = block.reporting('wrong-type').sourceText('key_sql');
  block.close();
  const isOn = enabled ?? project.outputOf(view.text(view.spelling('model', 'table')) ?? '') !== undefined;
  // The query is written for the project's own engine, so one that stands in for it cannot judge it.
  const isTried = isOn && project.olapConnector === project.ownOlapConnector;
  return {
    timestampsTtlMs,
    cache: { enabled, keySql: keySql?.text, triedAtBuild: isTried ? keySql : undefined },
  };
}

function reportQueryAttributes(view: YamlSection): void {
  if (!view.has('query_attributes')) return;
  view.differs('query-attributes', ['query_attributes']);
  const names = view.at('query_attributes').keys();
  for (const key of names.filter((name) => !/^[\w.-]+$/.test(name)))
    view.differs('query-attribute-name', ['query_attributes', key], `"${key}"`);
}
