import { z } from 'zod';
import { SluiceError, type Place } from '../../base/errors.ts';
import { placedAt, valueAt, type Positioned } from '../../base/files/positioned.ts';
import { isRecord } from '../../base/values/result.ts';
import { kindByPath, kindNamed, readKind, type DeclaredKind } from './kinds.ts';
import { loadSource, loadYaml } from './load.ts';
import { namesOf } from '../names.ts';
import { environmentLayers, overlay, overrideKeys, sqlSettings } from './overlay.ts';
import type { ResourceFiles } from './list-files.ts';
import { YamlSection, type Findings } from './yaml-section.ts';
import type { ProjectSettings } from '../settings/project-settings.ts';
import { analyseStrictly, plainTextAnalysis } from './analyse-template.ts';
import type { TemplateAnalysis } from '../../templates/go/index.ts';

/** A resource's files with all their layers put together, before the keys of its kind are read. */
export interface Declaration {
  readonly kind: DeclaredKind;
  readonly name: string;
  readonly place: Place;
  readonly section: YamlSection;
  readonly analysis: TemplateAnalysis | undefined;
  readonly templating: boolean;
  readonly commentKeys: readonly string[];
  readonly refs: readonly string[];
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

const refsSchema = z.array(
  z.union([
    z.string().transform((name) => ({ name, type: undefined, kind: undefined })),
    z.strictObject({ name: z.string(), type: z.string().optional(), kind: z.string().optional() }),
  ]),
);

export async function readDeclaration(
  files: ResourceFiles,
  context: DeclarationContext,
  findings: Findings,
): Promise<Declaration | Undeclared> {
  const path = files.yaml ?? files.sql ?? '';
  const byPath = kindByPath(path, files.sql !== undefined);
  let own: Positioned[];
  try {
    own = await ownLayers(files, context, findings);
  } catch (error) {
    if (!(error instanceof SluiceError)) throw error;
    findings.errors.push(error);
    return { kind: files.yaml === undefined ? byPath : undefined, name: files.stem };
  }

  const home = own[0] ?? placedAt({}, { path, line: 1 });
  const written = overlay(own, home);
  const templating = valueAt(written.data, ['parser', 'templating']) !== false;
  const sql = typeof valueAt(written.data, ['sql']) === 'string' ? written.textAt(['sql']) : undefined;
  const analysis = sql && (templating ? analyseStrictly(sql, findings) : plainTextAnalysis(sql));
  const fromSql = sql && analysis ? sqlSettings(sql, analysis.config) : [];

  const head = new YamlSection(overlay([...own, ...fromSql], home), findings);
  const kind = readKind(head, byPath);
  const name = head.text('name') ?? files.stem;
  if (!kind) return { kind, name };

  const layers = [...context.settings.defaultsFor(kind), ...own, ...fromSql].map(withLongOutput);
  const section = new YamlSection(overlay(layers, home), findings);
  for (const key of ['dev', 'prod', 'parser']) section.mapping(key);
  section.has('name');
  const refs = (section.get('refs', refsSchema) ?? []).filter((ref) => namesTable(ref.type ?? ref.kind));
  return {
    kind,
    name,
    place: { path, line: home.placeOf([]).line },
    section,
    analysis,
    templating,
    commentKeys: fromSql.map(({ key }) => key).filter((key) => valueAt(written.data, [key]) === undefined),
    refs: namesOf(refs),
  };
}

/** Whether a reference of this kind, or of none, may be to a table. */
export function namesTable(kind: string | undefined): boolean {
  return !kind || kindNamed(kind) === 'model' || kindNamed(kind) === 'source';
}

async function ownLayers(
  files: ResourceFiles,
  { folder, environment }: DeclarationContext,
  findings: Findings,
): Promise<Positioned[]> {
  const yaml = files.yaml === undefined ? undefined : await loadYaml(folder, files.yaml);
  findings.warnings.push(...(yaml?.warnings ?? []));
  const layers = yaml ? environmentLayers(yaml, environment) : [];
  if (files.sql === undefined) return layers;

  if (yaml && valueAt(yaml.data, ['sql'])) {
    throw new SluiceError('project', `the SQL is given both here and in ${files.sql}; keep one`, {
      place: yaml.placeOf(['sql']),
    });
  }
  const sql = await loadSource(folder, files.sql);
  const sqlLayer = { data: { sql: sql.text }, placeOf: () => sql.placeAt(0), textAt: () => sql };
  // The SQL file goes under the overrides, so that `dev: {sql: …}` still replaces it.
  return layers.toSpliced(1, 0, sqlLayer);
}

/** `output: name` is short for `output: {connector: name}`, and must merge as that does. */
function withLongOutput(layer: Positioned): Positioned {
  const { data } = layer;
  if (!isRecord(data) || typeof data.output !== 'string') return layer;
  return {
    data: { ...data, output: { connector: data.output } },
    placeOf: (keys) => layer.placeOf(keys[0] === 'output' ? ['output'] : keys),
    textAt: (keys) => layer.textAt(keys[0] === 'output' ? ['output'] : keys),
  };
}
