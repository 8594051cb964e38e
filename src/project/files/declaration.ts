import { SluiceError, type Place, type SourceText } from '../../base/errors.ts';
import { placedAt, valueAt, type Positioned, type PropertyPath } from '../../base/files/positioned.ts';
import type { TemplateAnalysis } from '../../templates/go/index.ts';
import type { ProjectWarning } from '../resources.ts';
import { isStrayPolicyKey, unreadPolicyLayers } from './policy-keys.ts';
import type { ProjectSettings } from '../settings/project-settings.ts';
import { shapeOfKind } from '../shapes/resources.ts';
import { shapeReports } from '../shapes/shape.ts';
import { unquotedDates } from '../shapes/unquoted-dates.ts';
import { analyseStrictly, plainTextAnalysis } from './analyse-template.ts';
import { kindByPath, readKind, type DeclaredKind } from './kinds.ts';
import { mergeLayers } from './layers.ts';
import type { ResourceFiles } from './list-files.ts';
import { loadResourceSql, loadResourceYaml } from './load.ts';
import { overlay, overrideKeys, overridePaths, overridesOf } from './overlay.ts';
import { readRefs, type ResourceRef } from './refs.ts';
import { sqlSettings } from './sql-settings.ts';
import { YamlSection, type Findings } from './yaml-section.ts';

/** A resource's files with all their layers put together, before the keys of its kind are read. */
export interface Declaration {
  readonly kind: DeclaredKind;
  readonly name: string;
  /** The name without its namespace. */
  readonly plainName: string;
  readonly place: Place;
  readonly section: YamlSection;
  /** The analysis of the top-level `sql`, or of the SQL file. */
  readonly analysis: TemplateAnalysis | undefined;
  readonly templating: boolean;
  /** Whether defaults, overrides or SQL comments add to the settings of its file. */
  readonly isLayered: boolean;
  /** The keys that only comments in the SQL set. */
  readonly commentKeys: readonly string[];
  readonly refs: readonly ResourceRef[];
}

/** A resource whose files could not be read as far as a declaration. Its findings say why. */
export interface Undeclared {
  readonly kind: DeclaredKind | 'dbview' | undefined;
  readonly name: string;
}

export interface DeclarationContext {
  readonly folder: string;
  readonly environment: string;
  readonly settings: ProjectSettings;
}

/** Keys that any resource may have, and that change no answer once the declaration is read. */
export const commonKeys = [
  ...overrideKeys,
  'type',
  'kind',
  'version',
  'namespace',
  'display_name',
  'title',
  'description',
  'tags',
  'ai_instructions',
  'ai_context',
];

export async function readDeclaration(
  paths: ResourceFiles,
  { folder, environment, settings }: DeclarationContext,
  findings: Findings,
): Promise<Declaration | Undeclared> {
  const { warnings } = findings;
  const path = paths.yaml ?? paths.sql ?? '';
  const byPath = kindByPath(path, paths.sql !== undefined);
  let loaded: Awaited<ReturnType<typeof loadFiles>>;
  try {
    loaded = await loadFiles(folder, paths, warnings);
  } catch (error) {
    if (!(error instanceof SluiceError)) throw error;
    findings.errors.push(error);
    return { kind: paths.yaml === undefined ? byPath : undefined, name: paths.stem };
  }

  const { yaml, files } = loaded;
  const overrides = yaml ? overridesOf(yaml, environment, warnings) : [];
  const home = files[0] ?? placedAt({}, { path, line: 1 });
  const written = overlay([...files, ...overrides], home);
  const templating = valueAt(written.data, ['parser', 'templating']) !== false;
  const sql = typeof valueAt(written.data, ['sql']) === 'string' ? written.textAt(['sql']) : undefined;
  const analysis = sql && (templating ? analyseStrictly(sql, findings) : plainTextAnalysis(sql));
  const fromSql = sql && analysis ? sqlSettings(sql, analysis.config, warnings) : [];

  const head = new YamlSection(overlay([...files, ...overrides, ...fromSql], home), findings);
  const kind = readKind(head, path, byPath);
  const plainName = head.text('name') ?? paths.stem;
  const name = [head.text('namespace') ?? [], plainName].flat().join(':');
  if (!kind) return { kind, name };

  const { shape, refusesUnknownKeys } = shapeOfKind[kind];
  if (yaml) warnings.push(...shapeReports(yaml, shape, refusesUnknownKeys ? 'refused' : 'ignored'));
  warnings.push(...overrides.flatMap((override) => shapeReports(override, shape, 'ignored')));

  if (yaml) warnings.push(...unquotedDates(yaml, kind, [[], ...overridePaths(yaml, environment)]));
  warnings.push(...settings.datesInDefaults(kind));

  const defaults = settings.defaultsFor(kind);
  const closing = yaml ? unreadPolicyLayers(yaml, kind, warnings) : [];
  const merged = mergeLayers(
    { defaults, files, fromSql, overrides: [...overrides, ...closing] },
    home,
    warnings,
  );
  const section = new YamlSection(merged, findings, {
    ignoresUnknownKey: (keys) =>
      !mayBePolicy(kind, keys) && !(refusesUnknownKeys && valueAt(yaml?.data, keys) !== undefined),
  });
  section.mapping('parser');
  // Rill does not read the block of another environment.
  for (const key of ['dev', 'prod']) (key === environment ? section : section.onlyWarning()).mapping(key);
  section.has('name');
  return {
    kind,
    name,
    plainName,
    place: { path, line: home.placeOf([]).line },
    section,
    analysis,
    templating,
    isLayered:
      [...defaults.replaced, ...defaults.last, ...overrides].some(({ data }) => data != null) ||
      (yaml !== undefined && fromSql.length > 0),
    commentKeys: fromSql.map(({ key }) => key).filter((key) => valueAt(written.data, [key]) === undefined),
    refs: readRefs(section),
  };
}

/** Ignoring a misspelt or misplaced key of a policy would open what its author meant to close, so it stays an error. */
function mayBePolicy(kind: DeclaredKind, [key]: PropertyPath): boolean {
  if (kind === 'api') return key === 'security';
  return kind === 'metrics_view' && isStrayPolicyKey(String(key));
}

async function loadFiles(folder: string, paths: ResourceFiles, warnings: ProjectWarning[]) {
  const yaml = paths.yaml === undefined ? undefined : await loadResourceYaml(folder, paths.yaml, warnings);
  const files: Positioned[] = yaml ? [yaml] : [];
  if (paths.sql === undefined) return { yaml, files };
  if (yaml && valueAt(yaml.data, ['sql'])) {
    throw new SluiceError('project', `the SQL is given both here and in ${paths.sql}; keep one`, {
      place: yaml.placeOf(['sql']),
    });
  }
  return { yaml, files: [...files, sqlLayer(await loadResourceSql(folder, paths.sql, warnings))] };
}

function sqlLayer(sql: SourceText): Positioned {
  return { data: { sql: sql.text }, placeOf: () => sql.placeAt(0), textAt: () => sql };
}
