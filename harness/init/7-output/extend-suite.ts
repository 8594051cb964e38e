// Adds what a plan holds to the text of a suite. It only ever inserts.
import { isDeepStrictEqual } from 'node:util';
import { isScalar, isSeq, parse, type ParsedNode } from 'yaml';
import { csvLine, isRecord, parseYamlFile, SluiceError, toText, valueAt } from '../../../src/base/index.ts';
import type { Result, Row, YamlFile } from '../../../src/base/index.ts';
import {
  appendEntries,
  applySplices,
  insertEntriesBefore,
  ownNodes,
  type Splice,
} from '../../golden/index.ts';
import { FixtureReader } from '../../suite/read/fixtures.ts';
import { defaultTimeout } from '../../suite/timeout.ts';
import { showPath } from '../../text/display.ts';
import type { GeneratedFixture } from '../4-fixtures/build-fixture.ts';
import type { ExistingSuite } from '../existing-suite.ts';
import type { SuitePlan } from '../plan.ts';
import { partsOf, printColumns, printPart, type SuitePart } from './print-suite.ts';
import { yamlBlock, yamlEntry, yamlInline } from './yaml-text.ts';

/** Gives the suite's new text, and says what the user has to add by hand. */
export async function extendSuite(
  { suite: { file } }: ExistingSuite,
  plan: SuitePlan,
): Promise<{ text: string; leftToDo: string[] }> {
  const splices: Splice[] = [];
  const leftToDo: string[] = [];
  // The columns go first: where two splices meet at the end of a fixture, the inner one must lead.
  for (const fixture of plan.fixtures.filter(({ isAddition }) => isAddition)) {
    const [values, types] = [valueSplices(file, fixture), typeSplice(file, fixture)];
    const names = fixture.result.columns.map(({ name }) => name).join(', ');
    if (types) splices.push(...(values ?? []), types);
    if (!types)
      leftToDo.push(
        `Add ${names} to the fixture ${fixture.name} by hand, since Sluice cannot edit it in the form that it has.`,
      );
    else if (!values)
      leftToDo.push(`Give the fixture ${fixture.name} values for ${names}, which are NULL until then.`);
    if (fixture.name.endsWith('_rows'))
      leftToDo.push(`If a model under "files" reads ${fixture.name}, have it select ${names}.`);
  }
  const parts = partsOf(plan).map((part) => ({
    ...part,
    entries: part.entries.filter(({ key }) => !file.keysAt([part.key]).includes(key)),
  }));
  const isNew = ({ key }: SuitePart) => Number(!file.keysAt([]).includes(key));
  for (const part of parts.filter(({ entries }) => entries.length > 0).sort((a, b) => isNew(a) - isNew(b))) {
    const splice = partSplice(file, part);
    if (!splice)
      throw cannotExtend(
        file,
        `its "${part.key}" is in a form that Sluice cannot edit, such as a YAML alias`,
      );
    splices.push(splice);
  }
  const text = applySplices(file.text, splices);
  if (!(await keepsEverything(file, parseYamlFile(text, file.path))))
    throw cannotExtend(file, 'that would change something that is already in it');
  return { text, leftToDo };
}

function cannotExtend({ path }: YamlFile, reason: string): SluiceError {
  return new SluiceError(
    'request',
    `${showPath(path)} cannot be extended, as ${reason}; --name writes another suite to copy from`,
  );
}

/** A mapping in braces takes no comments or blocks, so there the same data is written on one line. */
function inBothStyles(block: string) {
  return { block, inline: yamlInline(parse(block)).slice(2, -2) };
}

function nodeAt({ document }: YamlFile, ...keys: string[]): ParsedNode | undefined {
  return ownNodes(document.contents, keys)[keys.length];
}

function partSplice(file: YamlFile, part: SuitePart): Splice | undefined {
  const root = nodeAt(file);
  if (!root) return undefined;
  if (!file.keysAt([]).includes(part.key))
    return insertEntriesBefore(file.text, root, 'tests', inBothStyles(`\n${printPart(part)}`));
  const block = part.gap.slice(1) + part.entries.map(({ text }) => text).join(part.gap);
  return appendEntries(file.text, root, part.key, inBothStyles(block));
}

function typeSplice(file: YamlFile, fixture: GeneratedFixture): Splice | undefined {
  const node = nodeAt(file, 'fixtures', fixture.name);
  if (!node) return undefined;
  const columns = printColumns(fixture);
  return file.keysAt(['fixtures', fixture.name]).includes('columns')
    ? appendEntries(file.text, node, 'columns', inBothStyles(columns))
    : appendEntries(file.text, node, undefined, inBothStyles(yamlBlock('columns', columns)));
}

/** Adds a cell to each row. It gives undefined where the rows are in a file, a query, or CSV of another shape. */
function valueSplices(
  file: YamlFile,
  { name, result: { columns, rows } }: GeneratedFixture,
): Splice[] | undefined {
  const [list, csv] = [nodeAt(file, 'fixtures', name, 'rows'), nodeAt(file, 'fixtures', name, 'csv')];
  if (list && isSeq(list)) {
    const cellsOf = (row: Row = []) =>
      columns.map((column, at) => yamlEntry(column.name, row[at] ?? null)).join('\n');
    const splices = list.items.flatMap(
      (item, at) => appendEntries(file.text, item, undefined, inBothStyles(cellsOf(rows[at]))) ?? [],
    );
    return splices.length === rows.length ? splices : undefined;
  }
  if (!csv || !isScalar(csv) || csv.type !== 'BLOCK_LITERAL') return undefined;
  const [start, end] = csv.range;
  // The first line holds the block's `|`.
  const lines = [...file.text.slice(start, end).matchAll(/\S[^\r\n]*/g)].slice(1);
  if (lines.length !== rows.length + 1) return undefined;
  const stated = valueAt(file.data, ['fixtures', name, 'delimiter']);
  const delimiter = typeof stated === 'string' ? stated : (/[,;\t|]/.exec(lines[0]?.[0] ?? '')?.[0] ?? ',');
  const table = [columns.map((column) => column.name), ...rows];
  return lines.map(({ 0: line, index }, at) => {
    const texts = (table[at] ?? []).map((cell) => (cell === null ? null : toText(cell)));
    const cells = texts.map((text) => delimiter + csvLine([{ text, quoted: text?.includes(delimiter) }]));
    const offset = start + index + line.length;
    return { start: offset, end: offset, text: cells.join('') };
  });
}

/** Reads the new text again, since through an anchor an insertion in one place can reach another. */
async function keepsEverything(before: YamlFile, after: YamlFile): Promise<boolean> {
  const isKept = (key: string) => {
    const [old, now] = [valueAt(before.data, [key]), valueAt(after.data, [key])];
    if (!isRecord(old)) return old === null || isDeepStrictEqual(old, now);
    return Object.entries(old).every(([name, value]) => isDeepStrictEqual(value, valueAt(now, [name])));
  };
  const read = (file: YamlFile) => new FixtureReader(file, defaultTimeout).read(['fixtures']);
  const [old, now] = [await read(before), await read(after)];
  const cellsOf = (table: Result | undefined, { columns }: Result) => {
    const positions = columns.map(
      ({ name }) => table?.columns.findIndex((column) => column.name === name) ?? -1,
    );
    return table?.rows.map((row) => positions.map((at) => row[at]));
  };
  return (
    before.keysAt([]).every((key) => key === 'fixtures' || isKept(key)) &&
    Object.entries(old).every(([name, { table }]) =>
      isDeepStrictEqual(cellsOf(table, table), cellsOf(now[name]?.table, table)),
    )
  );
}
