import type { Value } from '../../../src/base/index.ts';
import { allOf, type ProjectDefinition } from '../../../src/index.ts';
import type { ScratchSession } from '../scratch-project.ts';
import type { ExternalSource } from './external-source.ts';

/** The first partitions of each model, by its name. A partition is what a template reads as `.partition`. */
export type PartitionsByModel = Map<string, Record<string, unknown>[]>;

const partitionsToFill = 3;

/** Lists the partitions that need no fixture to be listed, so that the generated rows can fall inside them. */
export async function listPartitions(
  project: ProjectDefinition,
  externals: ReadonlyMap<string, ExternalSource>,
  { ask }: ScratchSession,
): Promise<PartitionsByModel> {
  const found: PartitionsByModel = new Map();
  const forTemplate = (cell: Value | undefined) => (Number.isInteger(cell) ? BigInt(Number(cell)) : cell);
  for (const { name, partitions } of allOf(project, 'model')) {
    if (partitions?.resolver !== 'sql' || externals.has(name.toLowerCase())) continue;
    const { result } = await ask(partitions);
    const rows = result?.rows
      .slice(0, partitionsToFill)
      .map((row) =>
        Object.fromEntries(result.columns.map((column, at) => [column.name, forTemplate(row[at])])),
      );
    if (rows?.length) found.set(name, rows);
  }
  return found;
}
