import { readdir, realpath, stat } from 'node:fs/promises';
import { dirname, join, posix, resolve, win32 } from 'node:path';
import { isMap } from 'yaml';
import { messageOf, type YamlFile } from '../../src/base/index.ts';
import { problemAt, type Keys } from '../compare/index.ts';
import { inlineFile } from './project/inline-file.ts';
import { readEach } from './problems.ts';
import type { ProjectFile, ProjectFiles } from './suite.ts';

type ProjectFileEntry = [path: string, file: ProjectFile];

/** Reads a mapping from each file's path to its content. */
export function inlineFiles(file: YamlFile, keys: Keys): ProjectFileEntry[] {
  const entries = new Map<string, ProjectFile>();
  for (const name of file.keysAt(keys)) {
    const at = [...keys, name];
    const path = projectPath(file, at, name);
    if (entries.has(path)) throw problemAt(file, at, `the file "${path}" is given twice`);
    entries.set(path, inlineFile(file, at));
  }
  return [...entries];
}

/** Reads files nested under their folders. A key is a file if it has an extension, or its value is text. */
export function nestedFiles(file: YamlFile, keys: Keys, folder = ''): ProjectFileEntry[] {
  return file.keysAt(keys).flatMap((name): ProjectFileEntry[] => {
    const at = [...keys, name];
    if (isMap(file.nodeAt(at)) && !/\.\w+$/.test(name)) return nestedFiles(file, at, `${folder}${name}/`);
    return [[projectPath(file, at, folder + name), inlineFile(file, at)]];
  });
}

/** Reads a mapping from each path to a file to copy there, which is looked for in each of `folders`. */
export function dataFiles(
  file: YamlFile,
  keys: Keys,
  folders: readonly string[],
): Promise<ProjectFileEntry[]> {
  return readEach(file, file.keysAt(keys), async (name): Promise<ProjectFileEntry> => {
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

const neverCopied = /^(node_modules|\.git|\.venv|(\..+)?\.env)$/;

/** The files of the folder that `project` names, less its secrets, its working files and the suite itself. */
export async function folderFiles(file: YamlFile): Promise<{ folder: string; entries: ProjectFileEntry[] }> {
  const written = file.textAt(['project']).text;
  const folder = resolve(dirname(file.path), written);
  const entries: ProjectFileEntry[] = [];

  async function walk(prefix: string, above: readonly string[]): Promise<void> {
    const real = await realpath(join(folder, prefix));
    if (above.includes(real)) return; // A link to a folder above would never end.
    for (const item of await readdir(real, { withFileTypes: true })) {
      const path = prefix + item.name;
      const source = join(folder, path);
      if (neverCopied.test(item.name) || path === 'tmp' || source === file.path) continue;
      const kind = item.isSymbolicLink() ? await stat(source).catch(() => undefined) : item;
      if (kind?.isDirectory()) await walk(`${path}/`, [...above, real]);
      else if (kind?.isFile() && !/\.sluice\.ya?ml$/.test(path)) entries.push([path, { source }]);
    }
  }

  if (!(await stat(folder).catch(() => undefined))?.isDirectory()) {
    const message = `the project folder "${written}" does not exist; its path is relative to the suite`;
    throw problemAt(file, ['project'], message);
  }
  await walk('', []).catch((error: unknown) => {
    throw problemAt(file, ['project'], `the project folder cannot be read: ${messageOf(error)}`);
  });
  return { folder, entries };
}

/** Normalizes a file's path, and refuses one that would leave the project's folder. */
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

/** Lays `entries` over `files`. With no entries it returns `files` itself, so that a folder can be shared. */
export function overlayFiles(files: ProjectFiles, entries: readonly ProjectFileEntry[]): ProjectFiles {
  return entries.length === 0 ? files : new Map([...files, ...entries]);
}
