import { existsSync } from 'node:fs';
import { readFile, stat } from 'node:fs/promises';
import { resolve } from 'node:path';
import { glob, isDynamicPattern } from 'tinyglobby';
import { defaultSuites } from '../suite/default-suites.ts';

const ignore = ['**/node_modules/**'];

/** The suites that these files, folders and globs name, as sorted absolute paths. Throws if one names none. */
export async function findSuites(paths: readonly string[]): Promise<string[]> {
  const found = paths.length === 0 ? await byDefault() : (await Promise.all(paths.map(suitesAt))).flat();
  return [...new Set(found.map((path) => resolve(path)))].sort();
}

async function byDefault(): Promise<string[]> {
  const found = await glob(defaultSuites, { ignore });
  if (found.length > 0) return found;
  throw new Error(
    `no suites found in ${defaultSuites.join(' or ')}; name a file or folder, or run "sluice init"`,
  );
}

async function suitesAt(path: string): Promise<string[]> {
  const found = await stat(path).catch(() => undefined);
  if (found && !found.isDirectory()) return [path];
  if (!found && !isDynamicPattern(path)) throw new Error(`no such file or folder: ${path}`);

  const files = found
    ? (await glob('**/*.{yaml,yml}', { cwd: path, ignore })).map((file) => resolve(path, file))
    : await glob(path, { ignore });
  const suites: string[] = [];
  for (const file of files) if (await isSuite(file)) suites.push(file);
  if (suites.length === 0)
    throw new Error(`no suites found in ${path}; name a suite's file, or run "sluice init"`);
  return suites;
}

/** Tells suites from a project's own YAML. It does not parse, so that a broken suite is still reported. */
async function isSuite(path: string): Promise<boolean> {
  if (/\.sluice\.ya?ml$/.test(path)) return true;
  // Keys are ASCII, so dropping all else reads them in any encoding.
  const text = (await readFile(path, 'latin1')).replace(/[^\n -~]/g, '');
  const margin = /^( *)[^\s#-]/m.exec(text)?.[1] ?? '';
  const lead = text.trimStart().startsWith('{') ? '[{,]\\s*' : `^${margin}`;
  const has = (keys: string) => new RegExp(`${lead}["']?(${keys})["']? *:`, 'm').test(text);
  if (has('project_files|files|fixtures|data_files')) return true;
  const isModel = has('type|kind|sql') || existsSync(path.replace(/\.ya?ml$/, '.sql'));
  return has('tests|project') && !isModel;
}
