import { dirname, relative, resolve, sep } from 'node:path';
import { valueAt, type YamlFile } from '../../src/base/index.ts';
import type { Keys } from '../compare/index.ts';

/** The files and folders that a suite names, whether or not they exist yet: what watch mode must follow. */
export function inputsOf(file: YamlFile): string[] {
  const under = (keys: Keys): Keys[] => file.keysAt(keys).map((key) => [...keys, key]);
  const steps = under(['tests']).flatMap((test) => under([...test, 'steps']));
  const fixtures = [[], ...under(['overrides']), ...steps].flatMap((keys) => [
    ...under([...keys, 'fixtures']),
    ...under([...keys, 'earlier_rows']),
  ]);
  const folder = dirname(file.path);
  const folders = file.nodeAt(['project_files']) ? [folder, dirname(folder)] : [folder];
  return [['project'], ...under(['data_files']), ...fixtures.map((keys) => [...keys, 'file'])]
    .map((keys) => valueAt(file.data, keys))
    .filter((path) => typeof path === 'string')
    .flatMap((path) => folders.map((from) => resolve(from, path)));
}

/** Whether a change at `path` changes one of those inputs. Rill and Sluice keep working files in a project's `tmp`. */
export function isWithinInput(path: string, input: string): boolean {
  const parts = relative(input, path).split(sep);
  return (
    parts[0] !== '..' && parts[0] !== 'tmp' && !parts.some((part) => /^(\.git|node_modules)$/.test(part))
  );
}
