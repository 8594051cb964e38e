import { cpSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { repository } from './command.ts';
import { folderOf } from './folder.ts';

/** The README and every page under docs/, as paths from the repository's root. */
export const pages = [
  'README.md',
  ...readdirSync(join(repository, 'docs'), { recursive: true, encoding: 'utf8' })
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];

export function textOf(page: string): string {
  return readFileSync(join(repository, page), 'utf8');
}

/** A page's fenced blocks, or those in one language. `path` is the file that a block's first line names. */
export function blocksOf(page: string, only?: string) {
  const text = textOf(page);
  return [...text.matchAll(/^```(\w*)\n([^]*?)^```$/gm)]
    .map(({ 1: language = '', 2: code = '', index }) => ({
      at: `${page}:${text.slice(0, index).split('\n').length}`,
      language,
      code,
      path: /^# (\S+\.ya?ml)\n/.exec(code)?.[1],
    }))
    .filter(({ language }) => only === undefined || language === only);
}

/** A copy of the example project as the guides assume it: with its fixture's file, and none of its suites. */
export function exampleCopy(): string {
  const folder = folderOf();
  cpSync(join(repository, 'examples/parcels'), folder, { recursive: true });
  for (const name of readdirSync(join(folder, 'tests')))
    if (name.endsWith('.sluice.yaml')) rmSync(join(folder, 'tests', name));
  return folder;
}

/** Saves a block where a reader would, and gives the file's full path. */
export function save(folder: string, path: string, code: string): string {
  const file = join(folder, path);
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, code);
  return file;
}
