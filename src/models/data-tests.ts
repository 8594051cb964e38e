import { SluiceError } from '../base/errors.ts';
import type { ModelTest } from '../project/model.ts';
import { quoteName } from '../sql/syntax.ts';
import { toText } from '../base/values/json.ts';
import type { Result } from '../base/values/result.ts';
import type { Build } from './build.ts';
import { at } from './failure.ts';
import { hashOf } from './plan.ts';
import { firstRun } from './state.ts';
import { renderFor } from './templates.ts';

const rowsShown = 10;
const widestCell = 40;
const passedKey = 'tests passed';

/** Throws if any of the model's data tests finds rows. Tests that passed on these very rows do not run again. */
export async function runDataTests(build: Build, versions: readonly (string | undefined)[]): Promise<void> {
  const { model, engine, ledger } = build;
  const stamp = hashOf([versions, model.tests]);
  if (model.tests.length === 0 || ledger.known(engine.name, model.output.table)?.get(passedKey) === stamp)
    return;

  const failed: { test: ModelTest; message: string }[] = [];
  for (const test of model.tests) {
    const offending = await at(test.place, () => offendingRows(build, test));
    if (offending.rows.length > 0) failed.push({ test, message: describeFailure(test, offending) });
  }
  if (failed[0])
    throw new SluiceError('project', failed.map(({ message }) => message).join('\n'), {
      code: 'data_test_failed',
      place: failed[0].test.place,
    });
  await ledger.add(engine, model.output.table, new Map([[passedKey, stamp]]));
}

async function offendingRows(build: Build, test: ModelTest): Promise<Result> {
  const { model, connectors, signal } = build;
  const connection = await connectors.open(test.connector ?? model.output.connector);
  const source = test.assert ?? test.sql;
  const text = source ? await renderFor(build, connection, source, firstRun) : '';
  const sql = test.assert
    ? `SELECT * FROM ${quoteName(model.output.table, connection.syntax)} WHERE NOT (\n${text}\n)`
    : text;
  try {
    return await connection.query(sql, { signal, maxRows: rowsShown + 1 });
  } catch (error) {
    if (!(error instanceof SluiceError) || error.kind !== 'query') throw error;
    throw error.with({ message: `data test "${test.name}" cannot run: ${error.message}` });
  }
}

function describeFailure({ name }: ModelTest, { columns, rows }: Result): string {
  const count =
    rows.length > rowsShown
      ? `more than ${rowsShown} rows`
      : rows.length === 1
        ? '1 row'
        : `${rows.length} rows`;
  const cell = (text: string): string =>
    (text.length > widestCell ? `${text.slice(0, widestCell - 1)}…` : text).replaceAll('\n', '\\n');
  const table = [
    columns.map((column) => column.name),
    ...rows
      .slice(0, rowsShown)
      .map((row) => row.map((value) => (value === null ? 'NULL' : cell(toText(value))))),
  ];
  const widths = columns.map((_, at) => Math.max(...table.map((line) => line[at]?.length ?? 0)));
  const lines = table.map((line) =>
    `  ${line.map((text, at) => text.padEnd(widths[at] ?? 0)).join('  ')}`.trimEnd(),
  );
  return `data test "${name}" failed on ${count}:\n${lines.join('\n')}`;
}
