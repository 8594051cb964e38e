import type { Declaration } from '../files/declaration.ts';
import type { YamlSection } from '../files/yaml-section.ts';
import {
  blockOf,
  checkVariable,
  countSchema,
  declaredKeys,
  filledItems,
  readAnnotations,
  readBase,
  readDefaultComparison,
  readFlag,
  readLook,
  readName,
  readNames,
  readPolicy,
} from './common-keys.ts';
import { readComponentKeys } from './component.ts';
import type { Canvas, Component, NameUse, Need } from './dashboard.ts';

/** What stands in one cell of a canvas: a component of its own, or the name of one. */
type Widget = Component | NameUse;

export function readCanvas(declaration: Declaration, projectTheme: NameUse | undefined): Canvas {
  const { name, section } = declaration;
  const base = readBase(declaration);
  for (const key of ['max_width', 'gap_x', 'gap_y']) section.get(key, countSchema);
  for (const [variable] of filledItems(section, 'variables')) checkVariable(variable);

  const filters = blockOf(section, 'filters');
  readFlag(filters, 'enable');
  const [pinned, requiredFilters] = [readNames(filters, 'pinned'), readNames(filters, 'required')];
  filters.close();

  const defaults = blockOf(section, 'defaults');
  const compared = readDefaultComparison(defaults);
  const defaultFilters = readDefaultFilters(blockOf(defaults, 'filters'));
  defaults.close();

  const widgets = readRows(section, `${name}--component-`, false);
  const named = widgets.flatMap((each): Need[] => ('kind' in each ? [] : [{ kind: 'component', ...each }]));
  const canvas: Canvas = {
    ...base,
    kind: 'canvas',
    needs: [...named, ...readLook(section, projectTheme), ...base.needs],
    inlineComponents: widgets.filter((each) => 'kind' in each),
    requiredFilters,
    uncheckedFields: compared ? [...pinned, compared] : pinned,
    defaultFilters,
    annotations: readAnnotations(section),
    security: readPolicy(section),
  };
  section.close(declaredKeys);
  return canvas;
}

function readDefaultFilters(block: YamlSection): Canvas['defaultFilters'] {
  return block.keys().flatMap((name) => {
    const sql = block.sourceText(name);
    if (!sql) block.fail('a default filter must not be empty', name);
    return sql ? { view: { name, place: block.place(name) }, sql } : [];
  });
}

/** Reads the rows of a canvas or of a tab. An inline component is named by `prefix` and its position. */
function readRows(section: YamlSection, prefix: string, inTab: boolean): Widget[] {
  const groupNames = new Set<string>();
  return filledItems(section, 'rows').flatMap(([row, index]) => {
    const name = row.text('name') ?? `group-${index}`;
    const isGroup = row.has('tabs');
    if (isGroup && inTab) row.fail('a tab cannot hold a tab group', 'tabs');
    if (isGroup && groupNames.has(name)) row.fail(`there is already a tab group named "${name}"`, 'name');
    if (isGroup) groupNames.add(name);
    const widgets = isGroup ? readTabs(row, `${prefix}g${index}-`) : readItems(row, `${prefix}${index}-`);
    row.close(['height']);
    return widgets;
  });
}

function readTabs(group: YamlSection, prefix: string): Widget[] {
  if (group.list('items').length > 0) group.fail('a row takes "items" or "tabs", not both', 'items');
  if (group.list('tabs').length === 0) group.fail('a tab group needs at least one tab', 'tabs');
  return filledItems(group, 'tabs').flatMap(([tab, index]) => {
    tab.text('name');
    if (tab.text('label') === undefined) tab.lacks('a tab needs "label"');
    const widgets = readRows(tab, `${prefix}t${index}-`, true);
    tab.close();
    return widgets;
  });
}

function readItems(row: YamlSection, prefix: string): Widget[] {
  checkSize(row, 'height', /^(\d+\s*px|0+(\D.*)?)$/, 'a number of pixels, such as 240px');
  return filledItems(row, 'items').flatMap(([item, index]): Widget | never[] => {
    checkSize(item, 'width', /^\d+\s*$/, 'a whole number with no unit, such as 6');
    const named = readName(item, 'component');
    const [other] = item.otherKeys();
    if (named && other) item.fail(`"${other}" cannot stand beside "component"`, other);
    if (named) return named;
    const base = { name: `${prefix}${index}`, place: item.place(), reads: [], needs: [] };
    return readComponentKeys(item.ignoringUnknownKeys(), base) ?? [];
  });
}

function checkSize(section: YamlSection, key: string, form: RegExp, wanted: string): void {
  const size = section.text(key);
  if (size !== undefined && !form.test(size)) section.fail(`"${key}" must be ${wanted}, not ${size}`, key);
}
