import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { parseEnv } from 'node:util';
import { decodeFile } from '../base/files/encoding.ts';

/** The variables in a project's `.env`; none if it has no such file. */
export async function readDotEnv(folder: string): Promise<Record<string, string>> {
  const bytes = await readFile(join(folder, '.env')).catch((error: NodeJS.ErrnoException) => {
    if (error.code !== 'ENOENT' && error.code !== 'ENOTDIR') throw error;
  });
  return bytes ? (parseEnv(decodeFile(bytes, '.env').text) as Record<string, string>) : {};
}
