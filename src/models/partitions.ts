import { throwIfAborted } from '../base/async/abort.ts';
import type { Notes } from '../engines/engine.ts';
import { OutOfReachError } from '../connectors/out-of-reach.ts';
import { Slots } from '../base/async/slots.ts';
import { messageOf, SluiceError } from '../base/errors.ts';
import type { ResolverCall } from '../project/resource.ts';
import { noPartitionsError } from './ask.ts';
import type { Build } from './build.ts';
import { asideTable, recordIn, recordNote, type TableRecord } from './ledger.ts';
import { isDue, listPartitions, noteKey, pickPartitions, type Partition } from './partition-list.ts';
import type { Run } from './plan.ts';
import { outputOf } from './shape.ts';
import { firstRun, laterRun, settleWith } from './state.ts';
import { writeRows } from './write.ts';

const failuresShown = 3;

/**
 * Runs each partition that is due, as a write of its own, so that one which fails is all that a later
 * run repeats. A table that is built again is built aside, and takes the old one's place once it is whole.
 */
export async function runPartitions(
  build: Build,
  call: ResolverCall,
  run: Run,
  next: TableRecord,
  previous: TableRecord | undefined,
): Promise<void> {
  const { model, engine, ledger, signal } = build;
  const own = model.output.table;
  const aside = asideTable(own);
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
  const { shape } = outputOf(build, data);
  const partitions = await listPartitions(build, call, data);
  const done = await ledger.read(engine, table);
  const due = run.partitions
    ? pickPartitions(partitions, run.partitions)
    : partitions.filter((each) => isDue(each, done));
  if (!done && due.length === 0) throw await noPartitionsError(build, call, data);

  const whole = run.mode === 'incremental' && previous?.whole === true;
  const underWay: TableRecord = { ...next, state: previous?.state ?? null, whole, unfinished: true };
  await writeEach(build, table, due, underWay);

  const unfinished =
    partitions.some((each) => isDue(each, ledger.known(engine.name, table))) && previous?.unfinished === true;
  const record = { ...next, whole: whole || !unfinished, unfinished };
  if (!buildsAside)
    return ledger.add(engine, own, recordNote({ ...record, state: model.state ? 'stale' : null }));
  let notes: Notes = new Map();
  const settle = settleWith(build, record, data);
  await engine.tables.promote(
    aside,
    { table: own, shape, settle: async (query) => (notes = await settle(query)) },
    { signal },
  );
  ledger.moved(engine, aside, own, notes);
}

async function writeEach(
  build: Build,
  table: string,
  due: readonly Partition[],
  record: TableRecord,
): Promise<void> {
  const { model, engine, ledger, signal, report } = build;
  const notes = (): Notes | undefined => ledger.known(engine.name, table);
  const failures = new Map<Partition, unknown>();
  let done = 0;
  let recorded = false;

  const write = async (partition: Partition): Promise<void> => {
    if (signal.aborted || [...failures.values()].some((error) => error instanceof OutOfReachError)) return;
    const { key, label } = partition;
    const adds = notes() !== undefined;
    try {
      await writeRows(build, {
        table,
        adds,
        data: { ...(adds ? laterRun(record.state) : firstRun), partition: partition.data },
        partition: { key, isNew: !notes()?.has(noteKey(partition)) },
        settle: async () =>
          new Map([...(recorded ? [] : recordNote(record)), [noteKey(partition), partition.watermark]]),
      });
      recorded = true;
    } catch (error) {
      failures.set(partition, error);
    }
    const error = failures.has(partition) ? messageOf(failures.get(partition)) : undefined;
    report({ type: 'partition', model: model.name, key, label, done: ++done, total: due.length, error });
  };

  // One at a time until one has made the table.
  let next = 0;
  for (const partition of due) {
    if (notes()) break;
    await write(partition);
    next++;
  }
  const slots = new Slots(model.partitionsConcurrency ?? 1);
  await Promise.all(due.slice(next).map((partition) => slots.run(() => write(partition))));
  throwIfAborted(signal);
  if (failures.size > 0)
    throw partitionsError(
      due.filter((each) => failures.has(each)),
      failures,
      due.length,
    );
}

function partitionsError(
  failed: readonly Partition[],
  errors: ReadonlyMap<Partition, unknown>,
  total: number,
): Error {
  const [first] = errors.values();
  if (first instanceof OutOfReachError) return first;
  const lines = failed
    .slice(0, failuresShown)
    .map((partition) => `\n  ${partition.label}: ${messageOf(errors.get(partition))}`);
  const message = `${failed.length} of ${total} partitions failed${lines.join('')}${failed.length > failuresShown ? '\n  …' : ''}`;
  const known = first instanceof SluiceError ? first : undefined;
  return new SluiceError(known?.kind ?? 'project', message, { place: known?.place });
}
