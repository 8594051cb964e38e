import { SluiceError } from '../../base/errors.ts';
import { didYouMean } from '../../base/text/nearest.ts';
import type { Redaction } from '../redaction.ts';
import type { Driver, ObjectStore } from '../driver.ts';
import { driverOfPath, isRemote, shortUri } from './schemes.ts';
import type { StoreSecret } from '../data-files.ts';
import { outsideError } from '../sandbox.ts';

export interface StoreConnectors {
  readonly redaction: Redaction;
  names(): string[];
  driverOf(name: string): string;
  kindOf(name: string): Driver['kind'] | undefined;
  setting(name: string, key: string): unknown;
  isIsolated(name: string): boolean;
  objectStore(name: string): Promise<ObjectStore>;
  storeWith(driver: string, settings: StoreSecret['settings']): Promise<ObjectStore>;
}

export interface Choice {
  readonly connector?: string | undefined;
  /** A connector that reads every URI of its driver. */
  readonly preferred?: string | undefined;
  /** A model's `create_secrets_from_connectors`. */
  readonly among?: readonly string[] | undefined;
  /** The engine in whose SQL the URL stands. */
  readonly reader?: string | undefined;
  readonly secrets?: readonly StoreSecret[] | undefined;
}

export interface ChosenStore {
  /** The name for messages: the store's connector, or else its driver. */
  readonly name: string;
  readonly store: ObjectStore;
}

/**
 * The store that reads a URI. Of those that may, it is the one with the longest of its `path_prefixes`
 * at the URI's start, then the first with none. If none may, the URI is read without credentials.
 */
export async function storeFor(
  connectors: StoreConnectors,
  uri: string,
  choice: Choice,
): Promise<ChosenStore> {
  const driver = driverOfPath(uri);
  const preferred =
    choice.preferred && connectors.driverOf(choice.preferred) === driver ? choice.preferred : undefined;
  const named = choice.connector ?? preferred ?? (isRemote(uri) ? undefined : driver);
  if (named !== undefined) return { name: named, store: await connectors.objectStore(named) };

  const secrets = (choice.secrets ?? []).filter((each) => each.driver === driver).reverse();
  const candidates = [
    ...secrets.map(({ settings }) => ({ name: undefined, settings, prefixes: settings.path_prefixes })),
    ...allowedConnectors(connectors, choice)
      .filter((name) => connectors.driverOf(name) === driver)
      .map((name) => ({ name, settings: {}, prefixes: connectors.setting(name, 'path_prefixes') })),
  ];
  const [best] = candidates
    .map((each) => ({ ...each, fit: longestPrefixLength(listIn(each.prefixes) ?? [], uri) }))
    .filter(({ fit }) => fit >= 0)
    .sort((a, b) => b.fit - a.fit);

  const name = best?.name ?? driver;
  // A live engine may read what needs none of the project's other connectors.
  const isReadLive =
    best?.name === undefined && choice.reader !== undefined && !connectors.isIsolated(choice.reader);
  if (connectors.isIsolated(name) && !isReadLive)
    throw outsideError(name, connectors.redaction.apply(shortUri(uri)));
  if (best?.name !== undefined) return { name, store: await connectors.objectStore(name) };
  return { name, store: await connectors.storeWith(driver, best?.settings ?? {}) };
}

/** The connectors that may read a URI, best first: as listed, or else with those named after their driver first. */
function allowedConnectors(connectors: StoreConnectors, { among, reader }: Choice): readonly string[] {
  const all = connectors.names();
  const listed =
    among ??
    (reader === undefined ? undefined : listIn(connectors.setting(reader, 'create_secrets_from_connectors')));
  if (!listed) {
    const isDefault = (name: string): number => Number(name.toLowerCase() === connectors.driverOf(name));
    return all.toSorted((a, b) => isDefault(b) - isDefault(a) || (a < b ? -1 : 1));
  }
  const unknown = listed.find(
    (name) => !connectors.kindOf(name) && connectors.driverOf(name) === name.toLowerCase(),
  );
  if (unknown !== undefined) {
    const message = `create_secrets_from_connectors names "${unknown}", which is no connector${didYouMean(unknown, all)}`;
    throw new SluiceError('project', message);
  }
  return listed;
}

function listIn(setting: unknown): string[] | undefined {
  const items: unknown = typeof setting === 'string' && setting !== '' ? setting.split(',') : setting;
  return Array.isArray(items) ? items.map((item) => String(item).trim()).filter(Boolean) : undefined;
}

/** The length of the longest prefix that fits, 0 if there are no prefixes, and -1 if none fits. */
export function longestPrefixLength(prefixes: readonly string[], uri: string): number {
  const fitting = prefixes.map(comparable).filter((prefix) => comparable(uri).startsWith(prefix));
  return Math.max(prefixes.length === 0 ? 0 : -1, ...fitting.map((prefix) => prefix.length));
}

/** Normalises a URI. A host or bucket gets a final slash, so its credentials never go to one with a longer name. */
function comparable(uri: string): string {
  if (/^https?:/i.test(uri)) return URL.canParse(uri) ? new URL(uri).href : uri;
  const [, bucket = '', key = ''] = /^\w+:\/\/([^/]*)\/?([^]*)/.exec(uri) ?? [];
  return `${driverOfPath(uri)}://${bucket && `${bucket}/`}${key}`;
}
