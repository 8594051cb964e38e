import { readFile, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { deserialize, serialize } from 'node:v8';
import { Decimal } from '../../base/values/result.ts';
import type { Row, RowStream } from '../../base/values/result.ts';
import { typeMeasurer } from './measured-types.ts';

/** Reads all the rows into `folder`, to settle their measured types, and streams them from there. */
export async function spool({ columns, batches }: RowStream, folder: string): Promise<RowStream> {
  const measure = typeMeasurer(columns);
  const paths: string[] = [];
  for await (const rows of batches) {
    measure.see(rows);
    const path = join(folder, String(paths.length));
    paths.push(path);
    await writeFile(path, packRows(rows));
  }
  async function* replay(): AsyncGenerator<readonly Row[]> {
    for (const path of paths) {
      const rows = unpackRows(await readFile(path));
      await rm(path);
      yield rows;
    }
  }
  return { columns: measure.columns(), batches: replay() };
}

export const packRows = (rows: readonly Row[]): Buffer => serialize(mapLeaves(rows, pack));
export const unpackRows = (bytes: Buffer): Row[] => mapLeaves(deserialize(bytes), unpack) as Row[];

// Serializing forgets a class, so a decimal travels as a boxed string, which no other value is.
const pack = (leaf: unknown): unknown => (leaf instanceof Decimal ? Object(leaf.text) : leaf);
const unpack = (leaf: unknown): unknown => (leaf instanceof String ? new Decimal(leaf.valueOf()) : leaf);

export function mapLeaves(value: unknown, change: (leaf: unknown) => unknown): unknown {
  if (Array.isArray(value)) return value.map((item) => mapLeaves(item, change));
  const isLeaf = typeof value !== 'object' || !value || value instanceof Decimal || value instanceof String;
  if (isLeaf) return change(value);
  return Object.fromEntries(Object.entries(value).map(([key, member]) => [key, mapLeaves(member, change)]));
}
