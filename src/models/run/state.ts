import type { TableChange } from '../../engines/engine.ts';
import type { Result } from '../../base/values/result.ts';
import { runModelCall, readsOutput } from './model-call.ts';
import { rowData, type BuildContext, type RunTemplateData } from '../build-context.ts';
import { recordIn, recordNote, type TableRecord } from '../ledger.ts';

/** What templates see when the table is built from nothing. */
export const firstRun: RunTemplateData = { state: { incremental: false } };

/** What templates see when a run adds to the table. */
export function laterRun(state: TableRecord['state'] | undefined): RunTemplateData {
  const stored = state && state !== 'stale' ? rowData(state.columns, state.rows[0]) : {};
  return { state: { ...stored, incremental: true } };
}

/** Stores the record with the rows, and with it the state, if that is read from the same engine. */
export function notesAfterWrite(
  build: BuildContext,
  record: TableRecord,
  data: RunTemplateData,
): TableChange['settle'] {
  const call = build.model.state;
  return async (query) => {
    if (!call) return recordNote({ ...record, state: null });
    const state = readsOutput(build, call) ? firstRow(await runModelCall(build, call, data, query)) : 'stale';
    return recordNote({ ...record, state });
  };
}

/** The table's record, after reading its state again if the stored one may not match its rows. */
export async function withFreshState(build: BuildContext): Promise<TableRecord | undefined> {
  const { model, engine, ledger } = build;
  const record = recordIn(await ledger.read(engine, model.output.table));
  // A model that has only just been given a state query has none stored either.
  if (!model.state || !record || (record.state !== 'stale' && record.state !== null)) return record;
  const fresh = { ...record, state: firstRow(await runModelCall(build, model.state, laterRun(null))) };
  await ledger.add(engine, model.output.table, recordNote(fresh));
  return fresh;
}

function firstRow({ columns, rows }: Result): Result {
  return { columns, rows: rows.slice(0, 1) };
}
