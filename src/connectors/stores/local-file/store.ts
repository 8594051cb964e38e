import { mkdir, rm, stat, writeFile } from 'node:fs/promises';
import { dirname, isAbsolute, resolve } from 'node:path';
import { glob } from 'tinyglobby';
import type { DriverContext, ObjectStore, StoredFile } from '../../driver.ts';
import { checkGlobLimit, globLimitsOf, totalSize } from '../limits.ts';
import { onConnector } from '../schemes.ts';

/** The files on this machine. A relative path is relative to the project, and stays so in what is listed. */
export function localFiles({ name, folder }: DriverContext): ObjectStore {
  const pathIn = (uri: string): string => uri.replace(/^file:\/\//, '').replace(/^\.\//, '');
  const describe = async (path: string): Promise<StoredFile[]> => {
    const status = await stat(resolve(folder, path)).catch(() => undefined);
    return status?.isFile() ? [{ uri: path, path, updatedOn: status.mtimeMs, size: status.size }] : [];
  };
  return {
    async list(given, options = {}) {
      const [pattern, limits] = [pathIn(given), globLimitsOf(options)];
      // A file may have brackets in its name.
      const literal = await describe(pattern);
      if (literal.length > 0) return literal;
      const paths = await glob(pattern, {
        cwd: folder,
        absolute: isAbsolute(pattern),
        expandDirectories: false,
      });
      const files = (await Promise.all(paths.map(describe))).flat();
      checkGlobLimit(limits, 'max_objects_matched', files.length, onConnector(given, name));
      checkGlobLimit(limits, 'max_total_size', totalSize(files), onConnector(given, name));
      return files;
    },
    fetch: async (files) => ({
      paths: files.map(({ path }) => resolve(folder, path)),
      release: async () => {},
    }),
    async put(uri, content) {
      const path = resolve(folder, pathIn(uri));
      await mkdir(dirname(path), { recursive: true });
      await writeFile(path, content);
    },
    remove: (uri) => rm(resolve(folder, pathIn(uri)), { force: true }),
    close: async () => {},
  };
}
