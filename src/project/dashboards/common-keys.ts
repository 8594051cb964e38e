// The keys that several kinds of dashboard resource share.
import { z } from 'zod';
import { SluiceError } from '../../base/errors.ts';
import { isRecord } from '../../base/values/result.ts';
import type { Declaration } from '../files/declaration.ts';
import { overrideKeys } from '../files/overlay.ts';
import type { YamlSection } from '../files/yaml-section.ts';
import { readSecurity } from '../security.ts';
import { checkTimeRanges, readTimeRange } from '../values/time-ranges.ts';
import { readZones } from '../values/zone.ts';
import type { DashboardPolicy, NameUse, Need } from './dashboard.ts';
import { checkTheme } from './theme.ts';

/** The keys that every resource takes, and that the declaration has read. */
export const declaredKeys = [
  ...overrideKeys,
  ...'type kind name namespace version tags refs parser'.split(' '),
];

export const countSchema = z.number().min(0);
const textListSchema = z.array(z.string().nullable());

/** Reads what every dashboard resource has, and gives its `refs` that have a kind. */
export function readBase({ name, place, section, refs }: Declaration) {
  checkTexts(section, 'display_name', 'title');
  refuseSql(section);
  const needs = refs.flatMap(({ kind, ...ref }): Need[] => (kind ? [{ kind, ...ref }] : []));
  return { name, place, reads: [], needs };
}

function refuseSql(section: YamlSection): void {
  for (const key of ['sql', 'connector'].filter((each) => section.has(each)))
    section.fail(`"${key}" cannot stand at the top of this file`, key);
}

export function checkTexts(section: YamlSection, ...keys: readonly string[]): void {
  for (const key of keys) section.text(key);
}

/** Reads a boolean. Rill takes `yes` and `no` for one, but not `true` in quotes. */
export function readFlag(section: YamlSection, key: string): boolean | undefined {
  if (typeof section.raw(key) === 'string' && /^(true|false)$/i.test(section.text(key) ?? ''))
    section.fail(`"${key}" must be true or false, with no quotes`, key);
  return section.flag(key);
}

/** The mapping under a key, or an empty one. */
export function blockOf(section: YamlSection, key: string): YamlSection {
  return section.mapping(key) ?? section.at(key);
}

export function readName(section: YamlSection, key: string): NameUse | undefined {
  const name = section.text(key);
  return name === undefined ? undefined : { name, place: section.place(key) };
}

export function readNames(section: YamlSection, key: string): NameUse[] {
  return (section.get(key, textListSchema) ?? []).flatMap((name, index) =>
    name === null ? [] : { name, place: section.place(key, index) },
  );
}

/** Like `YamlSection.items`, for a list in which Rill allows no empty entry. */
export function filledItems(section: YamlSection, key: string): [item: YamlSection, index: number][] {
  for (const [index, item] of section.list(key).entries())
    if (item === null) section.fail(`an entry of "${key}" is empty`, key, index);
  return section.items(key);
}

export function checkVariable(variable: YamlSection): void {
  checkTexts(variable, 'name', 'type');
  variable.close(['value']);
}

export function readAnnotations(section: YamlSection): Record<string, string> {
  const block = blockOf(section, 'annotations');
  return Object.fromEntries(block.keys().map((key) => [key, block.text(key) ?? '']));
}

/** Checks how an explore or a canvas looks, and gives the theme that it needs. */
export function readLook(section: YamlSection, projectTheme: NameUse | undefined): Need[] {
  section.text('banner');
  readFlag(section, 'allow_custom_time_range');
  checkTimeRanges(section, 'time_ranges');
  readZones(section, 'time_zones');
  if (isRecord(section.raw('theme'))) {
    checkTheme(section.at('theme'));
    return [];
  }
  const theme = readName(section, 'theme') ?? projectTheme;
  return theme ? [{ kind: 'theme', ...theme }] : [];
}

/** Checks the default time range and comparison, and gives the dimension that is compared. */
export function readDefaultComparison(defaults: YamlSection): NameUse | undefined {
  readTimeRange(defaults, 'time_range');
  const mode = defaults.get('comparison_mode', z.enum(['none', 'time', 'dimension']));
  const dimension = readName(defaults, 'comparison_dimension');
  if (dimension && mode !== 'dimension')
    defaults.fail('"comparison_dimension" needs "comparison_mode: dimension"', 'comparison_dimension');
  return dimension;
}

export function readPolicy(section: YamlSection): DashboardPolicy | undefined {
  const rules = readSecurity(section);
  if (!rules) return undefined;
  const refused = rules.find((rule) => rule.type !== 'access');
  if (refused) {
    const message =
      'a dashboard\'s "security" takes "access" only; filter rows and fields in the metrics view';
    section.findings.errors.push(new SluiceError('project', message, { place: refused.place }));
  }
  const hasAccess = section.at('security').has('access');
  if (!hasAccess && !refused)
    section.warn(
      'this policy has no "access", so everyone is turned away; write access: true, or false',
      'security',
    );
  return { rules, hasAccess };
}
