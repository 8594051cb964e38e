import type { TableChange } from '../../engines/table-writer.ts';
import type { Result } from '../../base/values/result.ts';
import { callData, runModelCall, readsOutput } from './model-call.ts';
import { rowData, type BuildContext, type RunTemplateData } from '../build-context.ts';
import { recordIn, recordNote, type TableRecord } from '../ledger.ts';
import type { Model } from '../../project/model.ts';
import type { ResolverCall } from '../../project/resource.ts';
import { reportStateTypes } from './run-values.ts';

/** What templates see when the table is built from nothing. */
export const firstRun: RunTemplateData = { state: { incremental: false } };

/** What templates see when a run adds to the table. */
export function laterRun(state: TableRecord['state'] | undefined): RunTemplateData {
  const stored = state && state !== 'stale' ? rowData(state.columns, state.rows[0]) : {};
  return { state: { ...stored, incremental: true } };
}

/** The model's `state`, which runs only if the model is incremental. */
export function stateCallOf({ incremental, state }: Model): ResolverCall | undefined {
  return incremental ? state : undefined;
}

/** Stores the record with the rows, and with it the state, if that is read from the same engine. */
export function notesAfterWrite(build: BuildContext, record: TableRecord): TableChange['settle'] {
  const call = stateCallOf(build.model);
  return async (query) => {
    if (!call) return recordNote({ ...record, state: null });
    const state = readsOutput(build, call) ? await readState(build, call, query) : 'stale';
    return recordNote({ ...record, state });
  };
}

/** The table's record, after reading its state again if the stored one may not match its rows. */
export async function withFreshState(build: BuildContext): Promise<TableRecord | undefined> {
  const { model, engine, ledger } = build;
  const record = recordIn(await ledger.read(engine, model.output.table));
  const call = stateCallOf(model);
  // A model that has only just been given a state query has none stored either.
  if (!call || !record || (record.state !== 'stale' && record.state !== null)) return record;
  const fresh = { ...record, state: await readState(build, call) };
  await ledger.add(engine, model.output.table, recordNote(fresh));
  return fresh;
}

async function readState(
  build: BuildContext,
  call: ResolverCall,
  query?: (sql: string) => Promise<Result>,
): Promise<Result> {
  const { columns, rows } = await runModelCall(build, call, callData({}), query);
  reportStateTypes(build, call, { columns, rows });
  return { columns, rows: rows.slice(0, 1) };
}
