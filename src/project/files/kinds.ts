import { didYouMean } from '../../base/text/nearest.ts';
import { dashboardKinds } from '../dashboards/dashboard.ts';
import type { Resource } from '../resources.ts';
import type { YamlSection } from './yaml-section.ts';

/** A source is read as a model, but has its own defaults. */
export type DeclaredKind = Exclude<Resource['kind'], 'dbview'> | 'source';

const kinds: DeclaredKind[] = [
  'model',
  'source',
  'metrics_view',
  'api',
  'connector',
  ...dashboardKinds,
  'migration',
];

const folderKinds = new Map<string, DeclaredKind>([
  ['sources', 'source'],
  ['models', 'model'],
  ['dashboards', 'metrics_view'],
  ['connectors', 'connector'],
]);

export function kindNamed(name: string): DeclaredKind | undefined {
  const letters = name.toLowerCase().replace(/[ _]/g, '');
  return kinds.find((kind) => kind.replace('_', '') === letters);
}

/** The kind that a file has where it declares none. The start of its path decides, so `models_old/` counts. */
export function kindByPath(path: string, hasSql: boolean): DeclaredKind | undefined {
  if (path === 'init.sql') return 'migration';
  const kind = [...folderKinds].find(([start]) => path.startsWith(start))?.[1];
  return hasSql && kind !== 'source' ? 'model' : kind;
}

export function readKind(
  section: YamlSection,
  path: string,
  byPath: DeclaredKind | undefined,
): DeclaredKind | undefined {
  const written = ['type', 'kind'].flatMap((key) => {
    const text = section.text(key);
    return text === undefined ? [] : [{ key, text, kind: kindNamed(text) }];
  });
  const declared = written.find(({ kind }) => kind)?.kind ?? byPath;
  // A source's `type` may name its connector instead.
  const wrong = written.find(({ key, kind }) => !kind && !(key === 'type' && declared === 'source'));
  if (wrong) {
    const hint = didYouMean(wrong.text, kinds) || `; the types are ${kinds.join(', ')}`;
    section.fail(`unknown resource type "${wrong.text}"${hint}`, wrong.key);
    return undefined;
  }
  if (!declared) {
    section.fail(
      'the file needs a "type", such as model or metrics_view; if it is no resource, add it to "ignore_paths" in rill.yaml',
    );
  }
  // Sluice takes any SQL file for a model, and a source's `type` for its connector in any folder.
  const isMisread =
    written.length === 0
      ? declared === 'model' && kindByPath(path, false) !== undefined && !path.startsWith('models')
      : written.some(({ kind, text }) => (kind ? text.includes(' ') : !path.startsWith('sources')));
  if (isMisread) section.differs('file-type', ['type']);
  return declared;
}
