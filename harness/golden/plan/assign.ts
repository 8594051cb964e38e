import { isMap, isSeq, type ParsedNode } from 'yaml';
import { valueAt } from '../../../src/base/index.ts';
import { meetsExpectation } from '../../compare/index.ts';
import { readWritten } from '../../compare/expected/read-yaml.ts';
import { anchoredWithin } from '../yaml/aliases.ts';
import type { ContentRow } from '../answer-content.ts';
import { withContent, type ResultContent } from '../content/content.ts';
import type { YamlAssignment } from '../yaml/edit.ts';
import type { ListItemEdit } from '../yaml/edit-items.ts';
import { sequence, type Printed } from '../print.ts';
import { formKeys, type ResultSite, type SuiteToUpdate } from './result-site.ts';
import { ownEntry, ownNodes } from '../yaml/spans.ts';

type NewValue = Pick<YamlAssignment, 'items'> & { readonly value: Printed };

/** Lists the assignments that write `content`, or gives undefined if the test comes from an alias. */
export function assignmentsFor(
  suite: SuiteToUpdate,
  site: ResultSite,
  content: ResultContent,
): YamlAssignment[] | undefined {
  const { file, format, printer } = suite;
  const nodes = ownNodes(file.document.contents, site.keys);
  const result = nodes[site.keys.length];
  const contentKeys = [...Object.values(formKeys[format]), ...(format === 'sluice' ? ['error_matches'] : [])];
  const isInPlace = isMap(result) && result.items.length > 0;
  const values = newValues(suite, site, content, isInPlace ? result : undefined);

  if (!isInPlace) {
    const parent = site.keys.slice(0, -1);
    const isBorrowed = (depth: number) =>
      !isMap(nodes[depth]) && valueAt(file.data, parent.slice(0, depth)) != null;
    const depths = site.keys.map((_, depth) => depth).slice(site.test.length);
    if (format === 'rill' || depths.some(isBorrowed)) return undefined;
    const settings = file
      .keysAt(site.origin)
      .filter((key) => !contentKeys.includes(key))
      .map((key) => [key, printer.value(readWritten(file, [...site.origin, key]))] as const);
    const entries = [...values].map(([key, { value }]) => [key, value] as const);
    return [{ keys: site.keys, value: printer.mapping([...settings, ...entries], false) }];
  }

  const stale = contentKeys.filter(
    (key) => !values.has(key) && holdsResult(valueAt(file.data, [...site.keys, key]), suite),
  );
  const own = stale.filter((key) => ownEntry(result, key));
  const changed = [...values].filter(([key]) => !stillHolds(suite, site, content, key));
  const assignments = changed.map(([key, value]): YamlAssignment => {
    const replaces = ownEntry(result, key) ? undefined : own.shift();
    return { keys: [...site.keys, key], replaces, ...value };
  });
  // A key that comes from a merge cannot be removed, only emptied.
  const removals = stale
    .filter((key) => own.includes(key) || !ownEntry(result, key))
    .map((key) => ({ keys: [...site.keys, key], value: own.includes(key) ? undefined : { inline: 'null' } }));
  return [...assignments, ...removals];
}

/** Whether a key holds a result. The empty `result: []` that Rill leaves beside its other keys is none. */
function holdsResult(value: unknown, { format }: SuiteToUpdate): boolean {
  return value != null && value !== '' && !(format === 'rill' && Array.isArray(value) && value.length === 0);
}

/** Of a result with both `csv` and `rows`, the half that holds is left alone. */
function stillHolds(
  { format }: SuiteToUpdate,
  { old, runs }: ResultSite,
  content: ResultContent,
  key: string,
): boolean {
  if (content.csv === undefined || content.rows === undefined) return false;
  const half = key === formKeys[format].csv ? { csv: old.csv } : { rows: old.rows };
  return runs.every(({ outcome }) => meetsExpectation({ ...withContent(old, {}), ...half }, outcome));
}

function newValues(
  suite: SuiteToUpdate,
  site: ResultSite,
  { csv, rows, error }: ResultContent,
  result: ParsedNode | undefined,
): Map<string, NewValue> {
  const { printer } = suite;
  const keys = formKeys[suite.format];
  const values = new Map<string, NewValue>();
  if (csv !== undefined) values.set(keys.csv, { value: printer.csv(csv) });
  if (rows) values.set(keys.rows, rowsValue(suite, site, rows, ownEntry(result, keys.rows)?.value));
  if (error !== undefined)
    values.set(keys.error, { value: printer.value({ kind: 'scalar', text: error, plain: false }) });
  return values;
}

/** New rows take the style of the old ones. */
function rowsValue(
  { printer, format }: SuiteToUpdate,
  { old }: ResultSite,
  rows: readonly ContentRow[],
  node: ParsedNode | null | undefined,
): NewValue {
  const list = node && isSeq(node) && node.items.length > 0 ? node : undefined;
  const [sample] = list?.items ?? [];
  const flow = isMap(sample) ? sample.flow === true : format === 'rill' ? false : undefined;
  const print = ({ cells }: ContentRow) =>
    printer.mapping(
      [...cells].map(([name, cell]) => [name, printer.value(cell)]),
      flow,
    );
  const whole = sequence(rows.map(print));
  if (list?.flow) return { value: { inline: whole.inline } };
  // Moving or changing an anchored row would change the rows that use it.
  if (!list || rows.length === 0 || list.items.some((item) => anchoredWithin(item).length > 0))
    return { value: whole };

  const items = rows.map((row): ListItemEdit => {
    const { was = -1, cells } = row;
    const before = old.rows?.[was]?.cells;
    if (!before || [...before.keys()].some((name) => !cells.has(name)))
      return { was: row.was, value: print(row) };
    const changed = [...cells].filter(([name, cell]) => before.get(name) !== cell);
    const item = list.items[was];
    if (changed.length > 0 && !(isMap(item) && item.items.length > 0)) return { was, value: print(row) };
    return { was, cells: changed.map(([name, cell]) => ({ keys: [name], value: printer.value(cell) })) };
  });
  return { value: whole, items };
}
