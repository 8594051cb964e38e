import { SluiceError } from '../../base/errors.ts';
import { toJson, toText, type Result, type Row, type Value } from '../../base/values/result.ts';
import { maxPivotCells } from '../query.ts';
import { refuse } from '../plan/checks.ts';
import type { PlannedColumn, QueryPlan } from '../plan/plan.ts';

/** Turns the pivoted dimensions' values into columns named `<value>_<measure>`. Rows keep their order. */
export function pivot(plan: QueryPlan, { columns, rows }: Result): Result {
  const positions = (wanted: (output: PlannedColumn) => boolean) =>
    plan.outputs.flatMap((output, index) => (wanted(output) ? [index] : []));
  const kept = positions((output) => output.field.kind === 'grouping' && !plan.pivotOn.includes(output));
  const pivoted = plan.pivotOn.map((output) => plan.outputs.indexOf(output));
  const measures = positions((output) => output.field.kind !== 'grouping');
  const cells = (row: Row | undefined, indexes: readonly number[]) =>
    indexes.map((index) => row?.[index] ?? null);

  const headings = new Map<string, Value[]>();
  const groups = new Map<string, { readonly keys: Value[]; readonly rows: Map<string, Row> }>();
  for (const row of rows) {
    const [heading, keys] = [cells(row, pivoted), cells(row, kept)];
    headings.set(toJson(heading), heading);
    const group = groups.get(toJson(keys)) ?? { keys, rows: new Map<string, Row>() };
    groups.set(toJson(keys), group);
    group.rows.set(toJson(heading), row);
  }
  if (groups.size * headings.size * measures.length > maxPivotCells) {
    throw new SluiceError(
      'limit',
      `the pivot has more than ${maxPivotCells} cells; filter it, or pivot on less`,
    );
  }

  const sorted = [...headings].sort(([, a], [, b]) => compareHeadings(a, b));
  const columnsAt = (indexes: readonly number[]) => indexes.flatMap((index) => columns[index] ?? []);
  const made = sorted.flatMap(([, heading]) =>
    columnsAt(measures).map(({ name, type }) => ({
      name: [...heading.map((value) => (value === null ? 'NULL' : toText(value))), name].join('_'),
      type,
    })),
  );
  const all = [...columnsAt(kept), ...made];
  const seen = new Set<string>();
  for (const { name } of all) {
    if (seen.has(name)) refuse(`the pivot would have two columns named "${name}"`);
    seen.add(name);
  }

  const start = plan.offset ?? 0;
  const page = [...groups.values()].slice(start, plan.limit === undefined ? undefined : start + plan.limit);
  return {
    columns: all,
    rows: page.map((group) => [
      ...group.keys,
      ...sorted.flatMap(([id]) => cells(group.rows.get(id), measures)),
    ]),
  };
}

/** Sorts numbers by size and other values by their text, with NULL last. */
function compareHeadings(a: readonly Value[], b: readonly Value[]): number {
  for (const [index, left] of a.entries()) {
    const right = b[index] ?? null;
    if (left === right) continue;
    if (left === null || right === null) return left === null ? 1 : -1;
    const [x, y] = [toText(left), toText(right)];
    if (x !== y) return (typeof left !== 'string' && Number(x) - Number(y)) || (x < y ? -1 : 1);
  }
  return 0;
}
