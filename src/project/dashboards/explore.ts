import type { Place } from '../../base/errors.ts';
import { isRecord } from '../../base/values/result.ts';
import type { Declaration } from '../files/declaration.ts';
import type { YamlSection } from '../files/yaml-section.ts';
import { oldDashboardKeys } from '../views/dashboard-keys.ts';
import { readSelector } from '../views/selector.ts';
import {
  blockOf,
  declaredKeys,
  readBase,
  readDefaultComparison,
  readFlag,
  readLook,
  readName,
  readPolicy,
} from './common-keys.ts';
import type { Explore, FieldSelections, NameUse, Need, Selection } from './dashboard.ts';

export function readExplore(declaration: Declaration, projectTheme: NameUse | undefined): Explore {
  const { section } = declaration;
  const base = readBase(declaration);
  const view = readName(section, 'metrics_view');
  if (!section.has('metrics_view')) section.lacks('an explore needs "metrics_view"');
  const { needs, ...settings } = readSettings(section, projectTheme);
  const explore: Explore = {
    ...base,
    ...settings,
    kind: 'explore',
    view: view?.name ?? '',
    needs: [...(view ? [{ kind: 'metrics_view' as const, ...view }] : []), ...needs, ...base.needs],
    shown: readSelections(section),
    security: readPolicy(section),
  };
  section.close(declaredKeys);
  return explore;
}

/** Reads the explore that a metrics view makes: from its `explore` block or, with no `version`, unasked. */
export function readExploreOfView({ name, place, section }: Declaration): Explore | undefined {
  // Rill refuses the whole view for a fault here, but its queries do not depend on the block.
  const view = section.reporting('inline-explore');
  const block = view.mapping('explore');
  const made = (own: string, at: Place, needs: readonly Need[]) => ({
    kind: 'explore' as const,
    name: own,
    place: at,
    reads: [],
    view: name,
    needs: [{ kind: 'metrics_view' as const, name, place }, ...needs],
    shown: everything(at),
    security: undefined,
  });

  if (!block) {
    if (Number(view.raw('version')) > 0) return undefined;
    const theme = readName(section.onlyWarning(), 'default_theme');
    const needs = theme ? [{ kind: 'theme' as const, ...theme }] : [];
    return { ...made(name, place, needs), defaults: everything(place), comparisonDimension: undefined };
  }
  if (readFlag(block, 'skip')) return undefined;
  for (const key of oldDashboardKeys.filter((each) => isSet(view.raw(each))))
    view.fail(`"${key}" cannot stand beside "explore"; move it into that block`, key);
  block.text('display_name');
  const { needs, ...settings } = readSettings(block, undefined);
  const explore = { ...made(block.text('name') ?? name, block.place(), needs), ...settings };
  block.close();
  return explore;
}

function isSet(value: unknown): boolean {
  return typeof value === 'object' && value !== null ? Object.keys(value).length > 0 : value !== undefined;
}

/** Reads the keys that an explore has both in a file of its own and inside a view. */
function readSettings(section: YamlSection, projectTheme: NameUse | undefined) {
  section.text('description');
  readFlag(section, 'lock_time_zone');
  const embeds = blockOf(section, 'embeds');
  readFlag(embeds, 'hide_pivot');
  embeds.close();

  const block = blockOf(section, 'defaults');
  const defaults = readSelections(block);
  const comparisonDimension = readDefaultComparison(block);
  block.close();
  return { needs: readLook(section, projectTheme), defaults, comparisonDimension };
}

function readSelections(section: YamlSection): FieldSelections {
  const read = (key: string): Selection => ({
    selector: readSelector(section, key, undefined),
    place: section.place(key),
    names: listedNames(section, key),
  });
  return { dimensions: read('dimensions'), measures: read('measures') };
}

function listedNames(section: YamlSection, key: string): NameUse[] {
  if (isRecord(section.raw(key))) return listedNames(section.at(key), 'exclude');
  if (section.raw(key) === '*') return [];
  return (section.names(key) ?? []).map((name, index) => ({ name, place: section.place(key, index) }));
}

function everything(place: Place): FieldSelections {
  const all: Selection = { selector: { kind: 'all' }, place, names: [] };
  return { dimensions: all, measures: all };
}
