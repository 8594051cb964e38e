import { reportOf } from '../../base/differences/register.ts';
import pLimit from 'p-limit';
import { throwIfAborted } from '../../base/async/abort.ts';
import type { TableNotes } from '../../engines/table-writer.ts';
import { OutOfReachError } from '../../connectors/sandbox.ts';
import { messageOf, SluiceError } from '../../base/errors.ts';
import type { ResolverCall } from '../../project/resource.ts';
import { callData, noPartitionsError } from './model-call.ts';
import type { BuildContext } from '../build-context.ts';
import { rebuildTableName, recordIn, recordNote, type TableRecord } from '../ledger.ts';
import {
  isDue,
  listPartitions,
  partitionNoteKey,
  pickPartitions,
  type ModelPartition,
} from './partition-list.ts';
import type { ModelRunPlan } from '../plan.ts';
import { resolveOutput } from './output.ts';
import { firstRun, laterRun, notesAfterWrite, stateCallOf } from './state.ts';
import { writeRows } from './write.ts';

const failuresShown = 3;

/**
 * Runs each partition that is due, as a write of its own, so that a later run repeats only those that
 * failed. A full rebuild goes to another table, which takes the old one's place once it is whole.
 */
export async function runPartitions(
  build: BuildContext,
  call: ResolverCall,
  run: ModelRunPlan,
  next: TableRecord,
  previous: TableRecord | undefined,
): Promise<void> {
  const { model, engine, ledger, signal } = build;
  const own = model.output.table;
  const aside = rebuildTableName(own);
  const buildsAside = run.mode === 'full' && (await ledger.read(engine, own)) !== undefined;
  const table = buildsAside ? aside : own;

  const leftOver = await ledger.read(engine, aside);
  const begun = recordIn(leftOver);
  const resumes =
    buildsAside &&
    !run.fromNothing &&
    begun?.spec === next.spec &&
    begun.upstream.rows === next.upstream.rows;
  if (leftOver && !resumes) await ledger.drop(engine, aside);

  const data = run.mode === 'full' ? firstRun : laterRun(previous?.state);
  const { shape } = resolveOutput(build, data);
  const listing = callData({ state: data.state });
  const partitions = await listPartitions(build, call, listing);
  const done = await ledger.read(engine, table);
  const due = run.partitions
    ? pickPartitions(partitions, run.partitions)
    : partitions.filter((each) => isDue(each, done));
  if (!done && due.length === 0) throw await noPartitionsError(build, call, listing);
  if (model.incremental && previous?.unfinished && !run.partitions && due.length > 0)
    build.observer(reportOf('failed-partition-stays', call.place));

  const whole = run.mode === 'incremental' && previous?.whole === true;
  const underWay: TableRecord = { ...next, state: previous?.state ?? null, whole, unfinished: true };
  // Rill runs partitions from the last to the first, which decides the row that wins a merge.
  const failures = await writeEach(build, table, due.toReversed(), underWay);
  if (failures.size > 0) {
    // Rill goes on past a failed partition, unless it is the one that was to make the table.
    const servesOthers =
      !buildsAside && (done !== undefined || !due.slice(-1).some((last) => failures.has(last)));
    throw partitionsError(due, failures, servesOthers);
  }

  const unfinished =
    partitions.some((each) => isDue(each, ledger.known(engine.name, table))) && previous?.unfinished === true;
  const record = { ...next, whole: whole || !unfinished, unfinished };
  if (!buildsAside)
    return ledger.add(engine, own, recordNote({ ...record, state: stateCallOf(model) ? 'stale' : null }));
  let notes: TableNotes = new Map();
  const settle = notesAfterWrite(build, record);
  await engine.tables.promote(
    aside,
    { table: own, shape, settle: async (query) => (notes = await settle(query)) },
    { signal },
  );
  ledger.moved(engine, aside, own, notes);
}

/** Gives the error of each partition that failed. */
async function writeEach(
  build: BuildContext,
  table: string,
  due: readonly ModelPartition[],
  record: TableRecord,
): Promise<Map<ModelPartition, unknown>> {
  const { model, engine, ledger, signal, report } = build;
  const notes = (): TableNotes | undefined => ledger.known(engine.name, table);
  const failures = new Map<ModelPartition, unknown>();
  let done = 0;
  let recorded = false;

  const write = async (partition: ModelPartition): Promise<void> => {
    if (signal.aborted || [...failures.values()].some((error) => error instanceof OutOfReachError)) return;
    const { key, label } = partition;
    const adds = notes() !== undefined;
    try {
      await writeRows(build, {
        table,
        adds,
        data: { ...(adds ? laterRun(record.state) : firstRun), partition: partition.data },
        partition: { key, isNew: !notes()?.has(partitionNoteKey(partition)) },
        settle: async () =>
          new Map([
            ...(recorded ? [] : recordNote(record)),
            [partitionNoteKey(partition), partition.watermark],
          ]),
      });
      recorded = true;
    } catch (error) {
      failures.set(partition, error);
    }
    const error = failures.has(partition) ? messageOf(failures.get(partition)) : undefined;
    report({ type: 'partition', model: model.name, key, label, done: ++done, total: due.length, error });
  };

  // Partitions run one at a time until one of them has made the table.
  let next = 0;
  for (const partition of due) {
    if (notes()) break;
    await write(partition);
    next++;
  }
  const limit = pLimit(model.partitionsConcurrency ?? 1);
  await Promise.all(due.slice(next).map((partition) => limit(write, partition)));
  throwIfAborted(signal);
  return failures;
}

function partitionsError(
  due: readonly ModelPartition[],
  errors: ReadonlyMap<ModelPartition, unknown>,
  servesOthers: boolean,
): Error {
  const failed = due.filter((each) => errors.has(each));
  const outOfReach = [...errors.values()].find((error) => error instanceof OutOfReachError);
  if (outOfReach) return outOfReach;
  const first = failed[0] && errors.get(failed[0]);
  const lines = failed
    .slice(0, failuresShown)
    .map((partition) => `\n  ${partition.label}: ${messageOf(errors.get(partition))}`);
  const message = `${failed.length} of ${due.length} partitions failed${lines.join('')}${failed.length > failuresShown ? '\n  …' : ''}`;
  const known = first instanceof SluiceError ? first : undefined;
  return new SluiceError(known?.kind ?? 'project', message, {
    place: known?.place,
    code: servesOthers ? 'partitions_failed' : undefined,
  });
}
