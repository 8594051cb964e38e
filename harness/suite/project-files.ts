import { readdir, realpath, stat } from 'node:fs/promises';
import { dirname, join, posix, resolve, win32 } from 'node:path';
import { isMap } from 'yaml';
import { messageOf, type YamlFile } from '../../src/index.ts';
import type { Keys } from '../compare/index.ts';
import { inlineFile } from './project/inline-file.ts';
import { problemAt, readEach } from './problems.ts';
import type { ProjectFile, ProjectFiles } from './suite.ts';

type Entry = [path: string, file: ProjectFile];

/** A mapping of path -> content. */
export function inlineFiles(file: YamlFile, keys: Keys): Entry[] {
  const entries = new Map<string, ProjectFile>();
  for (const name of file.keysAt(keys)) {
    const at = [...keys, name];
    const path = projectPath(file, at, name);
    if (entries.has(path)) throw problemAt(file, at, `the file "${path}" is given twice`);
    entries.set(path, inlineFile(file, at));
  }
  return [...entries];
}

/** A mapping of folder -> file name -> content. A name with an extension, or over text, is a file. */
export function nestedFiles(file: YamlFile, keys: Keys, folder = ''): Entry[] {
  return file.keysAt(keys).flatMap((name): Entry[] => {
    const at = [...keys, name];
    if (isMap(file.nodeAt(at)) && !/\.\w+$/.test(name)) return nestedFiles(file, at, `${folder}${name}/`);
    return [[projectPath(file, at, folder + name), inlineFile(file, at)]];
  });
}

/** A mapping of path -> file to copy, which is looked for in each of `folders`. */
export function dataFiles(file: YamlFile, keys: Keys, folders: readonly string[]): Promise<Entry[]> {
  return readEach(file, file.keysAt(keys), async (name): Promise<Entry> => {
    const at = [...keys, name];
    const path = projectPath(file, at, name);
    const written = file.textAt(at).text;
    for (const source of folders.map((folder) => resolve(folder, written))) {
      const found = await stat(source).catch(() => undefined);
      if (found?.isFile()) return [path, { source }];
      if (found) throw problemAt(file, at, `the data file "${written}" is a folder; name each file in it`);
    }
    throw problemAt(file, at, `the data file "${written}" does not exist; its path is relative to the suite`);
  });
}

const neverCopied = new Set(['node_modules', '.git', '.venv', '.env']);

/** The files of the folder that `project` names, less its secrets, its working files and the suite itself. */
export async function folderFiles(file: YamlFile): Promise<{ folder: string; entries: Entry[] }> {
  const written = file.textAt(['project']).text;
  const folder = resolve(dirname(file.path), written);
  const entries: Entry[] = [];

  async function walk(prefix: string, above: readonly string[]): Promise<void> {
    const real = await realpath(join(folder, prefix));
    if (above.includes(real)) return; // a link back up
    for (const item of await readdir(real, { withFileTypes: true })) {
      const path = prefix + item.name;
      const source = join(folder, path);
      if (neverCopied.has(item.name) || path === 'tmp' || source === file.path) continue;
      const kind = item.isSymbolicLink() ? await stat(source).catch(() => undefined) : item;
      if (kind?.isDirectory()) await walk(`${path}/`, [...above, real]);
      else if (kind?.isFile() && !/\.sluice\.ya?ml$/.test(path)) entries.push([path, { source }]);
    }
  }

  if (!(await stat(folder).catch(() => undefined))?.isDirectory()) {
    throw problemAt(
      file,
      ['project'],
      `the project folder "${written}" does not exist; its path is relative to the suite`,
    );
  }
  await walk('', []).catch((error: unknown) => {
    throw problemAt(file, ['project'], `the project folder cannot be read: ${messageOf(error)}`);
  });
  return { folder, entries };
}

/** `written` as a path that is sure to stay inside the project. */
export function projectPath(file: YamlFile, keys: Keys, written: string): string {
  const path = posix.normalize(written.replaceAll('\\', '/'));
  if (win32.isAbsolute(written) || /^[a-z]:/i.test(path) || path === '..' || path.startsWith('../')) {
    throw problemAt(file, keys, `the path "${written}" leaves the project's folder`);
  }
  if (path === '.' || path.endsWith('/') || path.includes('\0')) {
    throw problemAt(file, keys, `the path "${written}" does not name a file`);
  }
  return path;
}

/** `entries` laid over `files`; the same object when there are none, so that a folder can be shared. */
export function layOver(files: ProjectFiles, entries: readonly Entry[]): ProjectFiles {
  return entries.length === 0 ? files : new Map([...files, ...entries]);
}
