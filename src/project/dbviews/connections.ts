import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { formatPlace, SluiceError, type Place } from '../../base/errors.ts';
import { valueAt, type PropertyPath, type Positioned } from '../../base/files/positioned.ts';
import { Decimal, isRecord } from '../../base/values/result.ts';
import { findByName, sameName } from '../names.ts';
import type { Connector } from '../resources.ts';
import { YamlSection } from '../files/yaml-section.ts';
import { loadRenderedYaml } from './load-jinja.ts';
import { tryReading, pendingResource, type PendingResource } from '../files/pending-resource.ts';
import { connectionFiles, manifestFile } from './paths.ts';
import { connectionTypes, parseConnectionUri } from './uri.ts';

type Variables = Readonly<Record<string, string>>;

export interface Manifest {
  readonly connectors: readonly Connector[];
  readonly unusableConnections: ReadonlyMap<string, SluiceError>;
  readonly projectVariables: unknown;
  readonly variablesError: SluiceError | undefined;
  readonly parts: readonly PendingResource[];
}

/** In a test, the connectors that may connect, and the secrets that only they see. */
export interface LiveConnectors {
  readonly live?: readonly string[] | undefined;
  readonly secrets?: Variables | undefined;
}

export async function readManifest(
  folder: string,
  variables: Variables,
  { live = [], secrets }: LiveConnectors,
): Promise<Manifest> {
  const manifest = await readWith(folder, variables);
  if (live.length === 0 || manifest.parts.length === 0) return manifest;
  const isLive = (name: string) => live.some((each) => sameName(each, name));
  const withSecrets = await readWith(folder, { ...variables, ...secrets });
  const connected = withSecrets.connectors.filter(
    ({ name }) => isLive(name) && !withSecrets.unusableConnections.has(name.toLowerCase()),
  );
  const isLeft = (name: string) => !findByName(connected, name);
  return {
    ...manifest,
    connectors: [...manifest.connectors.filter(({ name }) => isLeft(name)), ...connected],
    unusableConnections: new Map([...manifest.unusableConnections].filter(([name]) => isLeft(name))),
    parts: withSecrets.parts,
  };
}

async function readWith(folder: string, variables: Variables): Promise<Manifest> {
  const [connectors, parts]: [Connector[], PendingResource[]] = [[], []];
  const unusableConnections = new Map<string, SluiceError>();
  const places = new Map<string, Place>();
  let projectVariables: unknown = {};
  let variablesError: SluiceError | undefined;

  for (const path of connectionFiles.filter((each) => existsSync(join(folder, each)))) {
    const part = pendingResource(undefined, path);
    parts.push(part);
    const file = await tryReading(part, () => loadRenderedYaml(folder, path, variables));
    const { errors } = part.findings;
    if (path === manifestFile) variablesError = errors[0];
    if (!file) continue;
    const section = new YamlSection(file, part.findings);
    for (const [item] of section.items('connections')) {
      const earlier = errors.length;
      const name = item.text('name') ?? '';
      const first = places.get(name.toLowerCase());
      if (first) item.fail(`the connection "${name}" is already defined at ${formatPlace(first)}`, 'name');
      places.set(name.toLowerCase(), item.place());
      const { connector, unset } = readConnection(item, name);
      const problem = errors[earlier] ?? unset;
      if (problem) unusableConnections.set(name.toLowerCase(), problem);
      if (connector) connectors.push(connector);
    }
    // The manifest's other keys are for Squirrels' own server.
    const earlier = errors.length;
    if (path !== manifestFile) section.close();
    else if (section.mapping('project_variables'))
      projectVariables = withDecimals(file, ['project_variables']);
    else variablesError = errors[earlier];
  }
  return { connectors, unusableConnections, projectVariables, variablesError, parts };
}

/** Reads a value and keeps `2.0` a decimal, because SQL divides by `2` differently. */
function withDecimals(file: Positioned, keys: PropertyPath): unknown {
  const value = valueAt(file.data, keys);
  const member = (key: PropertyKey) => withDecimals(file, [...keys, key]);
  if (Array.isArray(value)) return value.map((_, index) => member(index));
  if (isRecord(value)) return Object.fromEntries(Object.keys(value).map((key) => [key, member(key)]));
  return Number.isSafeInteger(value) && file.textAt(keys).text.includes('.')
    ? new Decimal(String(value))
    : value;
}

/** A URI that rendered as nothing is no fault of the file, so it is an error only for whoever needs the connection. */
function readConnection(item: YamlSection, name: string): { connector?: Connector; unset?: SluiceError } {
  const type = item.get('type', z.enum(connectionTypes)) ?? 'sqlalchemy';
  const key = item.keys().includes('url') ? 'url' : 'uri';
  const address = item.parsed(key, (uri) => parseConnectionUri(uri, type));
  if (!item.has('name')) item.lacks('a connection needs "name"');
  if (!item.keys().includes(key)) item.lacks('a connection needs "uri", such as sqlite:///data/shop.db');
  item.close(['label', 'sa_create_engine_args']);

  const base = { kind: 'connector', name, place: item.place(), reads: [], texts: {} } as const;
  if (item.keys().includes(key) && !item.has(key)) {
    const message = `the connection "${name}" has an empty URI; set the variable that it reads, if only to a scheme such as sqlite:// or postgresql://`;
    item.warn(message, key);
    const unset = new SluiceError('project', message, { place: item.place(key) });
    return { connector: { ...base, driver: 'unknown', settings: {} }, unset };
  }
  if (!address) return {};
  // A connector's settings are Go templates, and these are rendered already.
  const settings = Object.entries(address.settings).map(
    ([setting, text]) => [setting, text.replaceAll('{{', '{{ "{{" }}')] as const,
  );
  return { connector: { ...base, driver: address.driver, settings: Object.fromEntries(settings) } };
}
