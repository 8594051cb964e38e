import { constants } from 'node:fs';
import { chmod, copyFile, mkdir, rm, writeFile } from 'node:fs/promises';
import { dirname, join, sep } from 'node:path';
import { dir } from 'tmp-promise';
import { messageOf, SluiceError, type Place } from '../../src/base/index.ts';
import type { ProjectFile, ProjectFiles } from './suite.ts';

const reasons: Readonly<Record<string, string>> = {
  ENOENT: 'there is no such file',
  EEXIST: 'a folder in its path is already a file',
  ENOTDIR: 'a folder in its path is already a file',
  EISDIR: 'it is already a folder',
  ENAMETOOLONG: 'the name is too long',
};

/** A project written to a temporary folder, which knows where each of its files came from. */
export class ProjectFolder {
  readonly path: string;
  readonly #files = new Map<string, ProjectFile>();

  constructor(path: string) {
    this.path = path;
  }

  /** `parent` is the system's temporary folder by default. */
  static async create(files: ProjectFiles, parent?: string): Promise<ProjectFolder> {
    const folder = new ProjectFolder((await dir({ prefix: 'sluice', keep: true, tmpdir: parent })).path);
    try {
      await folder.write(files);
      return folder;
    } catch (error) {
      await folder.remove();
      throw error;
    }
  }

  /** Writes the files into the folder, and deletes those that are null. */
  async write(files: ReadonlyMap<string, ProjectFile | null>): Promise<void> {
    const folders = new Set<string>();
    for (const [path, file] of files) {
      const target = join(this.path, path);
      try {
        if (file === null) {
          await rm(target, { recursive: true });
          continue;
        }
        if (!folders.has(dirname(target))) await mkdir(dirname(target), { recursive: true });
        folders.add(dirname(target));
        await ('text' in file ? writeFile(target, file.text) : copy(file.source, target));
        this.#files.set(path, file);
      } catch (error) {
        const place = file && 'text' in file ? file.placeAt(1, 1) : undefined;
        const verb = file === null ? 'deleted' : 'written';
        const reason = reasons[(error as NodeJS.ErrnoException).code ?? ''] ?? this.hide(messageOf(error));
        throw new SluiceError('project', `"${path}" cannot be ${verb}: ${reason}`, { place });
      }
    }
  }

  /** Maps a place in this folder to the user's own file. It is undefined for a file they never wrote. */
  locate(place: Place): Place | undefined {
    const file = this.#files.get(this.hide(place.path));
    if (file && 'text' in file) return file.placeAt(place.line, place.column ?? 1);
    if (file) return { ...place, path: file.source };
    return undefined;
  }

  /** Makes the paths in `text` relative to the project, so that a message is the same in every run. */
  hide(text: string): string {
    return text.includes(this.path) ? text.replaceAll(this.path + sep, '').replaceAll(this.path, '.') : text;
  }

  remove(): Promise<void> {
    return rm(this.path, { recursive: true, force: true, maxRetries: 3 });
  }
}

/** Files are copied and never linked, because a model's SQL can write to them. */
async function copy(source: string, target: string): Promise<void> {
  await copyFile(source, target, constants.COPYFILE_FICLONE);
  await chmod(target, 0o644);
}
