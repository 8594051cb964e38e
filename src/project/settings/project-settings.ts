import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { reportOf } from '../../base/differences/register.ts';
import { SluiceError, sourceText } from '../../base/errors.ts';
import { valueAt } from '../../base/files/positioned.ts';
import { parseYamlFile } from '../../base/files/yaml-file.ts';
import { isRecord } from '../../base/values/result.ts';
import { defaultEngine } from '../../engines/engines.ts';
import { renderText } from '../../templates/go/index.ts';
import { connectorSettings } from '../connectors/read-connector.ts';
import type { NameUse } from '../dashboards/dashboard.ts';
import type { DeclaredKind } from '../files/kinds.ts';
import { settingsFiles } from '../files/list-files.ts';
import { loadResourceYaml } from '../files/load.ts';
import { overlay, overrideKeys, overridePaths, overridesOf } from '../files/overlay.ts';
import { YamlSection, type Findings } from '../files/yaml-section.ts';
import { trialContext } from '../policy-trial.ts';
import { unquotedDates } from '../shapes/unquoted-dates.ts';
import type { Connector, ProjectWarning } from '../resources.ts';
import { keysOf, shapeReports, type MappingShape } from '../shapes/shape.ts';
import { defaultsKeys, readDefaults, type Defaults } from './defaults.ts';
import { readVariables } from './variables.ts';

/** What `rill.yaml` says, for one environment. */
export interface ProjectSettings {
  /** False if the project has no `rill.yaml`. */
  readonly exists: boolean;
  readonly olapConnector: string;
  readonly theme: NameUse | undefined;
  readonly variables: Readonly<Record<string, string>>;
  readonly connectors: readonly Connector[];
  readonly ignorePaths: readonly string[];
  readonly mockUsers: readonly Readonly<Record<string, unknown>>[];
  /** The layers that lie under each resource of a kind. */
  defaultsFor(kind: DeclaredKind): Defaults;
  /** The reports on the dates in those layers, for which Rill refuses each resource of the kind. */
  datesInDefaults(kind: DeclaredKind): ProjectWarning[];
}

const settingsShape: MappingShape = {
  ...keysOf(
    'text',
    'compiler display_name title name description ai_instructions ai_connector theme olap_connector',
  ),
  ...keysOf('any', 'rill_version features dev prod'),
  ...keysOf({ '*': 'any' }, 'env vars environment_overrides'),
  ...keysOf(['text'], 'public_paths ignore_paths'),
  ...Object.fromEntries(defaultsKeys.map(([key]) => [key, 'any'])),
  connectors: [{ name: 'text', type: 'text', defaults: 'any' }],
  mock_users: [{ email: 'text', name: 'text', admin: 'flag', groups: ['text'], '*': 'any' }],
};

/** Rill refuses these keys, and Sluice reports them. */
const toleratedKeys = ['version', 'ai_context', 'components', 'themes', 'alerts', 'reports'];

const reservedConnectors = ['admin', 'repo', 'metastore'];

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
  const { warnings } = findings;
  const path = settingsFiles.find((each) => existsSync(join(folder, each)));
  const file =
    path === undefined ? parseYamlFile('', 'rill.yaml') : await loadResourceYaml(folder, path, warnings);
  const unreadPolicy = file.placeOfUnreadKey('security');
  if (unreadPolicy) {
    // A default policy may be meant for any resource, so none of them is served.
    const { message, place } = reportOf('second-document-policy', unreadPolicy);
    findings.errors.push(new SluiceError('project', message, { place }));
  }
  const overrides = overridesOf(file, environment, warnings);
  warnings.push(...shapeReports(file, settingsShape, 'refused'));
  warnings.push(...overrides.flatMap((override) => shapeReports(override, settingsShape, 'ignored')));

  const section = new YamlSection(overlay([file, ...overrides], file), findings, {
    ignoresUnknownKey: (keys) => valueAt(file.data, keys) === undefined,
  });
  for (const key of ['dev', 'prod', 'models', 'sources', 'dashboards', 'metrics_views', 'apis'])
    section.mapping(key);
  checkFeatures(section);
  const defaults = readDefaults([file, ...overrides], environment, warnings);
  const roots = [[], ...overridePaths(file, environment)];
  const variables = roots.flatMap((keys) => readVariables(file, keys, findings));
  const theme = section.onlyWarning().text('theme');
  const settings: ProjectSettings = {
    exists: path !== undefined,
    olapConnector: section.text('olap_connector') ?? defaultEngine,
    theme: theme === undefined ? undefined : { name: theme, place: section.place('theme') },
    variables: Object.fromEntries(variables),
    connectors: section.items('connectors').flatMap(([item]) => readConnector(item)),
    ignorePaths: section.names('ignore_paths') ?? [],
    mockUsers: section.get('mock_users', z.array(mockUserSchema)) ?? [],
    defaultsFor: (kind) => defaults.get(kind) ?? { last: [], replaced: [] },
    datesInDefaults: (kind) => {
      const blocks = defaultsKeys.flatMap(([key, of]) =>
        of === kind ? roots.map((root) => [...root, key]) : [],
      );
      return unquotedDates(file, kind, blocks.filter((keys) => valueAt(file.data, keys)).slice(-1));
    },
  };
  section.close([...Object.keys(settingsShape), ...toleratedKeys, ...overrideKeys]);
  return settings;
}

/** Sluice has no use for `features`. Rill takes a list of names, or a mapping whose values are templates. */
function checkFeatures(settings: YamlSection): void {
  const section = settings.reporting('wrong-type');
  if (!isRecord(section.raw('features'))) section.get('features', z.array(z.string()));
  const flags = section.at('features');
  for (const key of flags.keys())
    flags.parsed(key, (text) => renderText(sourceText(text, flags.place(key)), trialContext));
}

function readConnector(item: YamlSection): Connector[] {
  const driverKey = item.spelling('type', 'driver');
  const driver = item.text(driverKey);
  const name = item.text('name') ?? driver;
  const settings = connectorSettings(item.mapping('defaults') ?? item.at('defaults'));
  if (!item.has(driverKey)) item.lacks('a connector needs "type", the name of its driver');
  item.close();
  if (driver === undefined || name === undefined) return [];
  if (reservedConnectors.includes(name)) item.differs('reserved-connector', ['name']);
  return [{ kind: 'connector', name, driver, place: item.place(), reads: [], ...settings }];
}
