import { stat } from 'node:fs/promises';
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { ConnectorSettings } from '../../config/settings.ts';

/** The database file that `db` or `dsn` names; undefined for `:memory:`. */
export function databasePath(settings: ConnectorSettings, folder: string): string | undefined {
  const given = settings.text('db') ?? settings.required('dsn', '`dsn` or `db`, the path of its file');
  const [path = ''] = given.startsWith('file:') ? given.split('?') : [given];
  if (/^(file:)?:memory:$/.test(path)) return undefined;
  if (path.startsWith('file://')) return fileURLToPath(path);
  return resolve(folder, path.startsWith('file:') ? decodeURIComponent(path.slice('file:'.length)) : path);
}

/** A stamp that changes whenever the database does. WebAssembly cannot take SQLite's own locks. */
export async function fileVersion(path: string): Promise<string> {
  const [main, log] = await Promise.all(
    [path, `${path}-wal`].map((each) => stat(each, { bigint: true }).catch(() => undefined)),
  );
  if (!main?.isFile()) throw new Error(`there is no database file at ${path}`);
  return [main, log?.size ? log : undefined].map((file) => `${file?.size} ${file?.mtimeNs}`).join();
}
