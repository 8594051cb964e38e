// Before explores were resources, a view had these keys for its dashboard. Rill still checks them.
import { z } from 'zod';
import type { YamlSection } from '../files/yaml-section.ts';
import { checkTimeRanges, readTimeRange } from '../values/time-ranges.ts';
import { readZones } from '../values/zone.ts';
import type { FieldNames } from './field-names.ts';
import type { ViewFields } from './fields.ts';

export const oldDashboardKeys = [
  'default_time_range',
  'default_theme',
  'default_comparison',
  'default_dimensions',
  'default_measures',
  'available_time_zones',
  'available_time_ranges',
];

const modeSchema = z
  .string()
  .toLowerCase()
  .pipe(z.enum(['none', 'time', 'dimension']));

/** Reports the faults in those keys. A view with a parent has no `known`. */
export function checkOldDashboardKeys(view: YamlSection, known: ViewFields['names'] | undefined): void {
  if (!known) return;
  const section = view.reporting('view-dashboard-key');
  const isList = (key: string) => Array.isArray(section.raw(key));
  readTimeRange(section, 'default_time_range');
  if (isList('available_time_ranges')) checkTimeRanges(section, 'available_time_ranges');
  if (isList('available_time_zones')) readZones(section, 'available_time_zones');
  for (const noun of ['dimensions', 'measures'] as const) {
    const key = `default_${noun}`;
    for (const index of isList(key) ? section.list(key).keys() : [])
      checkName(section.at(key), String(index), known[noun]);
  }
  const comparison = section.at('default_comparison');
  comparison.get('mode', modeSchema);
  checkName(comparison, 'dimension', known.all);
}

function checkName(section: YamlSection, key: string, fields: FieldNames): void {
  const name = section.text(key);
  if (name !== undefined && fields.find(name) === undefined) section.fail(fields.notFound(name), key);
}
