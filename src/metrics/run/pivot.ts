import { SluiceError } from '../../base/errors.ts';
import {
  toJson,
  toText,
  type Column,
  type Result,
  type Row,
  type Value,
  integerType,
} from '../../base/values/result.ts';
import { maxPivotCells } from '../query.ts';
import { refuse } from '../plan/checks.ts';
import type { PlannedColumn, QueryPlan } from '../plan/plan.ts';

/**
 * Turns the pivoted dimensions' values into columns named `<value>_<measure>`. Rows keep their order. Each row
 * holds the plan's outputs, and then the text of each pivoted value.
 */
export function pivot(plan: QueryPlan, { columns, rows }: Result): Result {
  const positions = (wanted: (output: PlannedColumn) => boolean) =>
    plan.outputs.flatMap((output, index) => (wanted(output) ? [index] : []));
  const kept = positions(
    ({ name, field }) => field.kind === 'grouping' && !plan.pivotOn.some((each) => each.name === name),
  );
  const measures = positions((output) => output.field.kind !== 'grouping');
  const cells = (row: Row | undefined, indexes: readonly number[]) =>
    indexes.map((index) => row?.[index] ?? null);

  const groups = new Map<string, { readonly keys: Value[]; readonly rows: Map<string, Row> }>();
  for (const row of rows) {
    const keys = cells(row, kept);
    const group = groups.get(toJson(keys)) ?? { keys, rows: new Map<string, Row>() };
    groups.set(toJson(keys), group);
    group.rows.set(toJson(row.slice(plan.outputs.length)), row);
  }
  const spellings = plan.pivotOn.map((_, index) => distinctTexts(rows, plan.outputs.length + index));
  const width = spellings.reduce((product, texts) => product * texts.length, measures.length || 1);
  if (groups.size * width > maxPivotCells) {
    throw new SluiceError(
      'limit',
      `the pivot has more than ${maxPivotCells} cells; filter it, or pivot on less`,
    );
  }

  const headings = width === 0 ? [] : combinations(spellings);
  const columnsAt = (indexes: readonly number[]) => indexes.flatMap((index) => columns[index] ?? []);
  // With no measure, a cell counts the groups that it stands for.
  const counts = measures.length === 0;
  const made = headings.flatMap((heading): Column[] =>
    counts
      ? [{ name: heading.join('_'), type: integerType }]
      : columnsAt(measures).map(({ name, type }) => ({ name: [...heading, name].join('_'), type })),
  );
  const ids = headings.map(toJson);
  const start = plan.offset ?? 0;
  const page = [...groups.values()].slice(start, plan.limit === undefined ? undefined : start + plan.limit);
  return {
    columns: withUniqueNames([...columnsAt(kept), ...made]),
    rows: page.map((group) => [
      ...group.keys,
      ...ids.flatMap((id) => (counts ? [Number(group.rows.has(id))] : cells(group.rows.get(id), measures))),
    ]),
  };
}

/** The texts in one column, numbers by size and the rest by their text. As in Rill, a NULL gets no column. */
function distinctTexts(rows: readonly Row[], index: number): string[] {
  const texts = [...new Set(rows.map((row) => row[index] ?? null))]
    .filter((each) => each !== null)
    .map(toText);
  const areNumbers = texts.every((text) => text !== '' && Number.isFinite(Number(text)));
  return areNumbers ? texts.sort((a, b) => Number(a) - Number(b)) : texts.sort();
}

/** Every way to take one text from each list, whether or not a row has it. */
function combinations(lists: readonly (readonly string[])[]): string[][] {
  return lists.reduce<string[][]>(
    (starts, texts) => starts.flatMap((start) => texts.map((text) => [...start, text])),
    [[]],
  );
}

function withUniqueNames(columns: Column[]): Column[] {
  const seen = new Set<string>();
  for (const { name } of columns) {
    if (seen.has(name)) refuse(`the pivot would have two columns named "${name}"`);
    seen.add(name);
  }
  return columns;
}
