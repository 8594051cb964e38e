import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { placedAt, within, type Positioned } from '../../base/files/positioned.ts';
import { isRecord } from '../../base/values/result.ts';
import { defaultEngine } from '../../engines/engines.ts';
import { connectorSettings } from '../connectors/read-connector.ts';
import { loadYaml } from '../files/load.ts';
import { environmentLayers, overlay, overrideKeys } from '../files/overlay.ts';
import { settingsFiles } from '../files/list-files.ts';
import type { Connector } from '../resources.ts';
import { YamlSection, type Findings } from '../files/yaml-section.ts';

export interface ProjectSettings {
  readonly olapConnector: string;
  readonly variables: Readonly<Record<string, string>>;
  readonly connectors: readonly Connector[];
  readonly ignorePaths: readonly string[];
  readonly mockUsers: readonly Readonly<Record<string, unknown>>[];
  defaultsFor(kind: string): Positioned[];
}

const defaultsKeys: Readonly<Record<string, readonly string[]>> = {
  model: ['models'],
  source: ['sources'],
  metrics_view: ['dashboards', 'metrics_views'],
  api: ['apis'],
};

const leftAlone = [
  'compiler',
  'rill_version',
  'version',
  'name',
  'title',
  'display_name',
  'description',
  'features',
  'ai_instructions',
  'ai_context',
  'ai_connector',
  'theme',
  'public_paths',
  'explores',
  'canvases',
  'components',
  'themes',
  'alerts',
  'reports',
  'migrations',
];

const mockUserSchema = z.looseObject({
  email: z.string().nullish(),
  name: z.string().nullish(),
  admin: z.boolean().nullish(),
  groups: z.array(z.string()).nullish(),
});

export async function readProjectSettings(
  folder: string,
  environment: string,
  findings: Findings,
): Promise<ProjectSettings> {
  const path = settingsFiles.find((each) => existsSync(join(folder, each)));
  const yaml = path === undefined ? undefined : await loadYaml(folder, path);
  const file = yaml ?? placedAt({}, { path: 'rill.yaml', line: 1 });
  findings.warnings.push(...(yaml?.warnings ?? []));

  const layers = environmentLayers(file, environment);
  const section = new YamlSection(overlay(layers, file), findings);
  for (const key of ['dev', 'prod', ...Object.values(defaultsKeys).flat()]) section.mapping(key);
  const settings: ProjectSettings = {
    olapConnector: section.text('olap_connector') ?? defaultEngine,
    variables: Object.fromEntries(layers.flatMap((layer) => readVariables(new YamlSection(layer, findings)))),
    connectors: section.items('connectors').flatMap(([item]) => readConnector(item)),
    ignorePaths: section.names('ignore_paths') ?? [],
    mockUsers: section.get('mock_users', z.array(mockUserSchema)) ?? [],
    defaultsFor: (kind) =>
      layers.flatMap((layer) =>
        (defaultsKeys[kind] ?? []).flatMap((key) => environmentLayers(within(layer, [key]), environment)),
      ),
  };
  section.close([...leftAlone, ...overrideKeys, 'vars']);
  return settings;
}

function readVariables(section: YamlSection): [string, string][] {
  return ['vars', 'env'].flatMap((key) => {
    const block = section.mapping(key);
    const isOverride = (name: string) =>
      key === 'env' && /^(dev|prod)$/.test(name) && isRecord(block?.raw(name));
    return block?.keys().flatMap((name) => (isOverride(name) ? [] : flatten(block, name, name))) ?? [];
  });
}

/** `a: {b: 1}` is the variable `a.b`. */
function flatten(block: YamlSection, key: string, name: string): [string, string][] {
  if (!isRecord(block.raw(key))) return [[name, block.text(key) ?? '']];
  const inner = block.at(key);
  return inner.keys().flatMap((each) => flatten(inner, each, `${name}.${each}`));
}

function readConnector(item: YamlSection): Connector[] {
  const driverKey = item.spelling('type', 'driver');
  const driver = item.text(driverKey);
  const name = item.text('name') ?? driver;
  const settings = connectorSettings(item.mapping('defaults') ?? item.at('defaults'));
  if (!item.has(driverKey)) item.lacks('a connector needs "type", the name of its driver');
  item.close();
  if (driver === undefined || name === undefined) return [];
  return [{ kind: 'connector', name, driver, place: item.place(), reads: [], ...settings }];
}
