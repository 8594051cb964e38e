import { rmSync } from 'node:fs';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join, resolve, sep } from 'node:path';
import type { StoredFile, LocalCopies } from '../driver.ts';
import type { Redaction } from '../redaction.ts';
import { shortUri } from './schemes.ts';

const longestName = 200;
const inUse = new Set<string>();

process.once('exit', () => {
  for (const folder of inUse) rmSync(folder, { recursive: true, force: true });
});

/** A private folder for copies of these files. While it lasts, messages show their URIs for their paths. */
export async function createDownloadFolder(
  files: readonly StoredFile[],
  redaction: Redaction,
): Promise<LocalCopies> {
  const folder = await mkdtemp(resolve(tmpdir(), 'sluice-files-'));
  inUse.add(folder);
  // Each file gets a folder of its own, since keys may differ only in case, or be both `a` and `a/b`.
  const names = files.map(({ path }, index) => join(String(index), ...localSegments(path)));
  const restore = (rest: string): string => {
    const index = Number.parseInt(rest);
    const [name, file] = [names[index], files[index]];
    return name && file && rest.startsWith(name) ? shortUri(file.uri) + rest.slice(name.length) : rest;
  };
  const stopRewriting = redaction.rewrite((message) => {
    const [start = '', ...afterFolder] = message.split(folder + sep);
    return start + afterFolder.map(restore).join('');
  });
  return {
    paths: names.map((name) => join(folder, name)),
    async release() {
      stopRewriting();
      await rm(folder, { recursive: true, force: true });
      inUse.delete(folder);
    },
  };
}

/**
 * The path of a key's copy. It keeps only what an engine reads: the `name=value` folders and the file's name.
 * Percent-encoding, which DuckDB decodes in a partition's value, keeps each segment from leaving its folder.
 */
export function localSegments(key: string): string[] {
  const segments = key.split('/');
  const name = encoded(segments.pop() ?? '');
  const tail = Buffer.from(name).subarray(-longestName).toString();
  return [...segments.filter((each) => each.includes('=')).map(encoded), /^\.*$/.test(tail) ? 'file' : tail];
}

function encoded(segment: string): string {
  return segment.replace(
    /[^ -~\u0080-\uffff]|[<>:"'|?*[\\]/g,
    (char) => `%${char.charCodeAt(0).toString(16).padStart(2, '0')}`,
  );
}
