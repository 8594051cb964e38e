import { createHash } from 'node:crypto';
import type { TableNotes } from '../../engines/table-writer.ts';
import { SluiceError } from '../../base/errors.ts';
import { didYouMean } from '../../base/text/nearest.ts';
import type { ResolverCall } from '../../project/resource.ts';
import { toJson, toText } from '../../base/values/result.ts';
import { runModelCall } from './model-call.ts';
import { rowData, type BuildContext, type RunTemplateData } from '../build-context.ts';
import { withModelRetries } from './retry.ts';
import { namesOf } from '../../project/names.ts';
import { reportPartitionTypes } from './run-values.ts';

export interface ModelPartition {
  /** A hash of its row, without the watermark. */
  readonly key: string;
  /** How messages name it: a file's path, or `day=2024-01-01`. */
  readonly label: string;
  readonly values: readonly string[];
  /** Empty if it has none. */
  readonly watermark: string;
  readonly data: Readonly<Record<string, unknown>>;
}

export async function listPartitions(
  build: BuildContext,
  call: ResolverCall,
  data: RunTemplateData,
): Promise<ModelPartition[]> {
  const { columns, rows } = await withModelRetries(build, () => runModelCall(build, call, data));
  reportPartitionTypes(build, call, { columns, rows });
  const { partitionsWatermark: watermark } = build.model;
  const watermarkAt = columns.findIndex(({ name }) => name === watermark);
  // A glob has `updated_on` as its default watermark, and its transform_sql may leave that column out.
  if (
    watermark !== undefined &&
    watermarkAt < 0 &&
    !(call.resolver === 'glob' && watermark === 'updated_on')
  ) {
    const hint = didYouMean(watermark, namesOf(columns));
    const message = `partitions_watermark "${watermark}" is not a column of its partitions, so none will run again${hint}`;
    build.observer({ type: 'warning', message, place: call.place });
  }

  const partitions = rows.map((row): ModelPartition => {
    const fields = columns
      .map(({ name }, at) => [name, row[at] ?? null] as const)
      .filter((_, at) => at !== watermarkAt);
    const identity = toJson(Object.fromEntries(fields.toSorted(([a], [b]) => (a < b ? -1 : 1))));
    const uri = call.resolver === 'glob' ? fields.find(([name]) => name === 'uri') : undefined;
    return {
      key: createHash('md5').update(identity).digest('hex'),
      label: uri ? toText(uri[1]) : fields.map(([name, value]) => `${name}=${toText(value)}`).join(' '),
      values: fields.map(([, value]) => toText(value)),
      watermark: toText(row[watermarkAt] ?? ''),
      data: rowData(columns, row),
    };
  });
  return [...new Map(partitions.map((partition) => [partition.key, partition])).values()];
}

export function partitionNoteKey({ key }: ModelPartition): string {
  return `partition ${key}`;
}

/** Whether it has never run, or has changed since. */
export function isDue(partition: ModelPartition, notes: TableNotes | undefined): boolean {
  const done = notes?.get(partitionNoteKey(partition));
  if (done === undefined) return true;
  const [before, now] = [done, partition.watermark];
  if (/^-?\d+$/.test(before) && /^-?\d+$/.test(now)) return BigInt(now) > BigInt(before);
  if (before !== '' && Number.isFinite(Number(before) + Number(now))) return Number(now) > Number(before);
  // Without its Z, a timestamp sorts after the same one with a shorter fraction.
  return now.replace(/Z$/, '') > before.replace(/Z$/, '');
}

export function pickPartitions(
  partitions: readonly ModelPartition[],
  wanted: readonly string[],
): ModelPartition[] {
  const answersTo = ({ key, label, values }: ModelPartition, name: string): boolean =>
    [key, label, ...values].includes(name);
  const unknown = wanted.find((name) => !partitions.some((partition) => answersTo(partition, name)));
  if (unknown !== undefined) {
    const some = partitions.slice(0, 3).map(({ label }) => `"${label}"`);
    throw new SluiceError(
      'project',
      `it has no partition "${unknown}"; it has ${partitions.length}, such as ${some.join(', ')}`,
    );
  }
  return partitions.filter((partition) => wanted.some((name) => answersTo(partition, name)));
}
