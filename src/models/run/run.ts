import { randomUUID } from 'node:crypto';
import type { BuildContext } from '../build-context.ts';
import { recordNote, type TableRecord } from '../ledger.ts';
import { runPartitions } from './partitions.ts';
import type { ModelRunPlan, BuildInputs } from '../plan.ts';
import { firstRun, laterRun, notesAfterWrite, stateCallOf, withFreshState } from './state.ts';
import { writeRows } from './write.ts';

/** Carries out a plan: writes the model's rows, and stores the record of what they were built from. */
export async function runModel(
  build: BuildContext,
  run: ModelRunPlan,
  { spec, definition, upstream }: BuildInputs,
  record: TableRecord | undefined,
): Promise<void> {
  const { model, engine, ledger, clock } = build;
  const { table } = model.output;
  const adds = run.mode === 'incremental';
  const previous = adds ? await withFreshState(build) : undefined;
  const next: TableRecord = {
    spec,
    definition: adds ? (record?.definition ?? definition) : definition,
    upstream,
    rows: randomUUID(),
    refresh: run.onlyFollows && record ? record.refresh : randomUUID(),
    refreshedAt: clock.now(),
    state: null,
    whole: true,
    unfinished: false,
  };

  if (model.partitions) await runPartitions(build, model.partitions, run, next, previous);
  else {
    if (previous && stateCallOf(model) && !engine.tables.transactional) {
      // If this run stops between the rows and their state, the next reads the state from the table.
      await ledger.add(engine, table, recordNote({ ...previous, rows: next.rows, state: 'stale' }));
    }
    const data = adds ? laterRun(previous?.state) : firstRun;
    await writeRows(build, { table, adds, data, settle: notesAfterWrite(build, next) });
  }
  await withFreshState(build);
}
