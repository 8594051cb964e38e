// Finds values for an API's arguments in the project as it is built, where models and dimensions have made them.
import { toJson, type Result } from '../../../src/base/index.ts';
import { allOf, duckdbSyntax, lineageOf, quoteName } from '../../../src/index.ts';
import { escapeRegExp } from '../../text/display.ts';
import type { SqlScalar } from '../2-analysis/source-table.ts';
import { askAsCaller, type GeneratorContext } from './generated-test.ts';
import { askView } from './view-tests.ts';

const rowsRead = 200;

/** What stands before an argument in an API's SQL, as in `lower(city) IN ('{{ .args.city }}')`. */
export function comparisonOf(name: string, sql: string): { column: string; operator: string } | undefined {
  const left = String.raw`(\w+)["\x60)\s]*?(?:\sNOT)?\s*(!?=|<>|[<>]=?|\bIN\b|\bI?LIKE\b)`;
  const right = String.raw`\s*(?:\w+\()?[\s('%]*\{\{[^}]*\.args\.${escapeRegExp(name)}\b`;
  const [, column, operator] = new RegExp(left + right, 'i').exec(sql) ?? [];
  return column && operator ? { column, operator } : undefined;
}

/**
 * Gives each argument the values of the column that it is compared with, or else is named after. The n-th
 * values of the arguments that one table serves come from the same row.
 */
export async function builtValues(
  names: readonly string[],
  sql: string,
  context: GeneratorContext,
): Promise<Map<string, SqlScalar[]>> {
  const wanted = names.map((name) => ({ name, column: name, operator: '=', ...comparisonOf(name, sql) }));
  const found = new Map<string, SqlScalar[]>();
  const columns = wanted.map(({ column }) => column.toLowerCase());
  for (const table of await tablesNamedIn(sql, columns, context)) {
    const rows = table.rows.toSorted((a, b) => (toJson(a) < toJson(b) ? -1 : 1));
    for (const { name, column, operator } of wanted) {
      const at = table.columns.findIndex((each) => each.name.toLowerCase() === column.toLowerCase());
      const cells = rows
        .map((row) => row[at])
        .map((cell) => (typeof cell === 'bigint' ? Number(cell) : cell));
      const values = cells.filter((cell) => typeof cell !== 'object' && cell !== undefined);
      if (values.length === 0 || found.has(name)) continue;
      // A bound is set at the far end, where it keeps the most rows.
      const ascending = values.toSorted((a, b) => (a < b ? -1 : 1));
      found.set(
        name,
        operator.startsWith('>')
          ? ascending.slice(0, 1)
          : /^<=?$/.test(operator)
            ? ascending.slice(-1)
            : values,
      );
    }
  }
  return found;
}

/** Some rows of each metrics view and model that the SQL names. A view gives only these of its dimensions. */
async function tablesNamedIn(
  sql: string,
  columns: readonly string[],
  context: GeneratorContext,
): Promise<Result[]> {
  const { project } = context;
  const isNamed = ({ name }: { name: string }) =>
    columns.length > 0 && new RegExp(`(?<!\\w)${escapeRegExp(name)}(?!\\w)`, 'i').test(sql);
  const tables: (Result | undefined)[] = [];
  for (const view of allOf(project, 'metrics_view').filter(isNamed)) {
    const { dimensions } = lineageOf(project, view).at(-1) ?? view;
    const by = dimensions.map(({ name }) => name).filter((name) => columns.includes(name.toLowerCase()));
    if (by.length > 0)
      tables.push((await askView(view, { by, measures: [], caller: 'unchecked' }, context)).outcome.result);
  }
  for (const { output } of allOf(project, 'model').filter(isNamed)) {
    const query = `SELECT * FROM ${quoteName(output.table, duckdbSyntax)} LIMIT ${rowsRead}`;
    const properties = { sql: query, connector: output.connector };
    tables.push((await askAsCaller({ resolver: 'sql', properties }, context)).result);
  }
  return tables.filter((table) => table !== undefined);
}
