import { isAbsolute, relative, sep } from 'node:path';
import type { Place } from '../../src/base/index.ts';

/** A path as the user would type it: relative where it lies under the working folder. */
export function showPath(path: string): string {
  const near = relative(process.cwd(), path);
  return near === '..' || near.startsWith(`..${sep}`) || isAbsolute(near) ? path : near || '.';
}

export function showPlace({ path, line }: Place): string {
  return `${showPath(path)}:${line}`;
}

export function indent(text: string, margin = '  '): string {
  return text.replace(/^(?=.)/gm, margin);
}

export function escapeRegExp(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
}

/** The command that runs one test alone. `command` is what precedes the suite's path. */
export function rerunCommand(command: readonly string[], path: string, title: string): string {
  const pattern = `^${escapeRegExp(title).replace(/[\n\r\t]/g, '\\s')}$`;
  return [...command, showPath(path).replace(/^-/, './-'), '-t', pattern].map(shellWord).join(' ');
}

export function shellWord(word: string): string {
  if (/^[\p{L}\p{N}_./:=@+-]+$/u.test(word)) return word;
  if (process.platform === 'win32') return `"${word.replaceAll('"', '""')}"`;
  return `'${word.replaceAll("'", `'\\''`)}'`;
}
