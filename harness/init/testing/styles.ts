import { readdirSync, readFileSync } from 'node:fs';

const folder = new URL('styles/', import.meta.url);

export const styleNames = readdirSync(folder).map((file) => file.replace(/\.txt$/, ''));

/** The files of a project that is kept as one text, each under a line `==> path <==`. */
export function styleFiles(name: string): Record<string, string> {
  const [, ...parts] = readFileSync(new URL(`${name}.txt`, folder), 'utf8').split(/^==> (.+) <==\n/m);
  return Object.fromEntries(parts.flatMap((path, at) => (at % 2 === 0 ? [[path, parts[at + 1]]] : [])));
}
