import { SluiceError, type Place } from '../errors.ts';

const mebibyte = 1024 * 1024;

/** These are far above any real file, and make a wrong or hostile one fail quickly. See docs/reference/limits.md. */
export const fileLimits = {
  /** Bytes in a suite or project file. */
  sourceBytes: 16 * mebibyte,
  /** Bytes in any other text file, such as a fixture. */
  dataBytes: 256 * mebibyte,
  /** Cells in the rows of a Parquet file or a query that a fixture holds in memory. */
  cells: 25_000_000,
  /** Levels of YAML lists and mappings, with aliases followed. */
  depth: 200,
  /** YAML values, with aliases written out. */
  values: 5_000_000,
  /** Characters of YAML text, with aliases written out. */
  characters: 256 * mebibyte,
} as const;

export function checkFileSize(size: number, limit: number, path: string): void {
  if (size <= limit) return;
  throw new SluiceError('project', `the file is larger than the limit of ${limit / mebibyte} MiB`, {
    place: { path, line: 1 },
  });
}

export function tooDeepError(place: Place): SluiceError {
  return new SluiceError('project', `the YAML nests deeper than the limit of ${fileLimits.depth} levels`, {
    place,
  });
}
