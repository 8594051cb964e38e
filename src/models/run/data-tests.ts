import { SluiceError } from '../../base/errors.ts';
import { padColumns } from '../../base/text/columns.ts';
import type { ModelTest } from '../../project/model.ts';
import { quoteName } from '../../sql/syntax.ts';
import { toText, type Result } from '../../base/values/result.ts';
import { renderSqlFor, type BuildContext } from '../build-context.ts';
import { withPlace } from '../failure.ts';
import { hashOf } from '../plan.ts';
import { firstRun } from './state.ts';

const rowsShown = 10;
const widestCell = 40;
const passedKey = 'tests passed';

/** Throws if any of the model's data tests finds rows. Tests that passed on these very rows do not run again. */
export async function runDataTests(
  build: BuildContext,
  versions: readonly (string | undefined)[],
): Promise<void> {
  const { model, engine, ledger } = build;
  const stamp = hashOf([versions, model.tests]);
  if (model.tests.length === 0 || ledger.known(engine.name, model.output.table)?.get(passedKey) === stamp)
    return;

  const failed: { test: ModelTest; message: string }[] = [];
  for (const test of model.tests) {
    const offending = await withPlace(test.place, () => offendingRows(build, test));
    if (offending.rows.length > 0) failed.push({ test, message: describeFailure(test, offending) });
  }
  if (failed[0])
    throw new SluiceError('project', failed.map(({ message }) => message).join('\n'), {
      code: 'data_test_failed',
      place: failed[0].test.place,
    });
  await ledger.add(engine, model.output.table, new Map([[passedKey, stamp]]));
}

async function offendingRows(build: BuildContext, test: ModelTest): Promise<Result> {
  const { model, connectors, signal } = build;
  const connection = await connectors.open(test.connector ?? model.output.connector);
  const source = test.assert ?? test.sql;
  const text = source ? await renderSqlFor(build, connection, source, firstRun) : '';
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
  const lines = padColumns(table).map((line) => `  ${line}`.trimEnd());
  return `data test "${name}" failed on ${count}:\n${lines.join('\n')}`;
}
