import { SluiceError } from '../../base/errors.ts';
import { Underway, untilAborted } from '../../base/async/abort.ts';
import type { DriverContext, LocalCopies, ObjectStore, StoredFile, StoreOptions } from '../driver.ts';
import { forEachConcurrently, saveBody } from './download.ts';
import { checkGlobLimit, defaultTotalSize, globLimitsOf, totalSize } from './limits.ts';
import { keyPattern } from './pattern.ts';
import { listMatches } from './list-matches.ts';
import { onConnector, shortUri } from './schemes.ts';
import { createDownloadFolder } from './download-folder.ts';
import { describeStoreFailure, retryPolicyOf, withRetries, type RequestAttempt } from './retries.ts';
import { StoreStatusError, type ObjectAddress, type StoreVendor, type StoreClient } from './vendor.ts';
import { ConnectorSettings } from '../config/settings.ts';

/** A store on another machine. It connects at the first request, since a model may bring settings of its own. */
export class RemoteStore implements ObjectStore {
  readonly #vendor: StoreVendor;
  readonly #context: DriverContext;
  readonly #connections = new Map<string, Promise<StoreConnection>>();
  readonly #folders = new Set<LocalCopies>();
  readonly #underway = new Underway();

  constructor(vendor: StoreVendor, context: DriverContext) {
    this.#vendor = vendor;
    this.#context = context;
  }

  list(uri: string, options: StoreOptions = {}): Promise<StoredFile[]> {
    return this.#run('list', uri, options, async (connection, address, signal) => {
      const { page } = connection.client;
      const pattern = page && keyPattern(address.key);
      if (!page || !pattern) return describeOne(connection, address, options, signal);
      const prefix = { ...address, key: pattern.prefix };
      const entries = await listMatches(
        (request) => connection.request(signal, (each) => page(prefix, request, each)),
        pattern,
        globLimitsOf(options),
        this.#subject(uri),
      );
      // A file may have brackets in its name.
      const literal = entries.filter(({ key }) => key === address.key);
      const found = literal.length > 0 ? literal : entries;
      return found.map(({ key, ...details }) => ({ uri: address.root + key, path: key, ...details }));
    });
  }

  async fetch(files: readonly StoredFile[], options: StoreOptions = {}): Promise<LocalCopies> {
    const limits = { max_total_size: defaultTotalSize, ...globLimitsOf(options) };
    const more = files.length > 1 ? `, with ${files.length - 1} more,` : '';
    const subject = this.#subject(files[0]?.uri ?? '') + more;
    checkGlobLimit(limits, 'max_total_size', totalSize(files), subject);

    return this.#underway.run(options.signal, async (whole) => {
      const folder = await createDownloadFolder(files, this.#context.redaction);
      this.#folders.add(folder);
      const release = (): Promise<void> => folder.release().finally(() => this.#folders.delete(folder));
      let total = 0;
      await forEachConcurrently(files, whole, ({ uri }, index, group) =>
        this.#run('read', uri, { ...options, signal: group }, (connection, address, signal) => {
          let counted = 0;
          return connection.retry(signal, (each, onProgress) => {
            const open = () => connection.client.read(address, each);
            return saveBody(open, folder.paths[index] ?? '', each, (bytes) => {
              onProgress();
              // A retry counts from zero again, which takes back what the failed attempt added.
              total += bytes - counted;
              counted = bytes;
              checkGlobLimit(limits, 'max_total_size', total, subject);
            });
          });
        }),
      ).catch(async (error: unknown) => {
        await release();
        throw error;
      });
      return { paths: folder.paths, release };
    });
  }

  put(uri: string, content: Buffer, options: StoreOptions = {}): Promise<void> {
    return this.#run('write', uri, options, async (connection, address, signal) => {
      const { put } = connection.client;
      if (!put)
        throw new SluiceError('project', `the connector "${this.#context.name}" cannot be written to`);
      await connection.request(signal, (each) => put(address, content, each));
    });
  }

  remove(uri: string, options: StoreOptions = {}): Promise<void> {
    return this.#run('delete', uri, options, async (connection, address, signal) => {
      await connection
        .request(signal, async (each) => connection.client.remove?.(address, each))
        .catch(ignoreMissing);
    });
  }

  async close(): Promise<void> {
    await this.#underway.cancel();
    await Promise.all([...this.#folders].map((folder) => folder.release()));
    for (const connection of this.#connections.values()) (await connection.catch(() => {}))?.client.close?.();
  }

  #subject(uri: string): string {
    return this.#context.redaction.apply(onConnector(uri, this.#context.name));
  }

  /** The vendor's error is not kept as the cause: it may hold the request, with its credentials. */
  #run<T>(
    verb: string,
    uri: string,
    options: StoreOptions,
    task: (connection: StoreConnection, address: ObjectAddress, signal: AbortSignal) => Promise<T>,
  ): Promise<T> {
    const { name, redaction } = this.#context;
    const connector = `the connector "${name}" (${this.#vendor.title})`;
    return this.#underway.run(options.signal, async (signal) => {
      try {
        const address = this.#vendor.locate(uri);
        if (address) return await task(await this.#connection(options), address, signal);
        const message = `${connector} reads paths like ${this.#vendor.example}, not "${shortUri(uri)}"`;
        throw new SluiceError('project', redaction.apply(message));
      } catch (error) {
        if (error instanceof SluiceError) throw error;
        const message = `${connector} cannot ${verb} ${shortUri(uri)}: ${describeStoreFailure(error)}`;
        throw new SluiceError(isMissing(error) ? 'query' : 'unavailable', redaction.apply(message));
      }
    });
  }

  #connection({ properties = {} }: StoreOptions): Promise<StoreConnection> {
    const overrides = Object.entries(properties).filter(([key]) => this.#vendor.modelSettings.includes(key));
    const key = JSON.stringify(overrides, (_, value: unknown) =>
      typeof value === 'bigint' ? `${value}` : value,
    );
    const connection =
      this.#connections.get(key) ??
      openStoreConnection(this.#vendor, this.#context, Object.fromEntries(overrides));
    this.#connections.set(key, connection);
    connection.catch(() => this.#connections.delete(key));
    return connection;
  }
}

/** A path with no wildcard is never listed, so the right to read it is enough. */
async function describeOne(
  connection: StoreConnection,
  address: ObjectAddress,
  { namesOnly }: StoreOptions,
  signal: AbortSignal,
): Promise<StoredFile[]> {
  if (connection.client.page && /(^|\/)$/.test(address.key)) return [];
  const found = namesOnly
    ? { size: 0, updatedOn: 0 }
    : await connection
        .request(signal, (each) => connection.client.describe(address, each))
        .catch(ignoreMissing);
  return found ? [{ uri: address.uri, path: address.key, ...found }] : [];
}

function isMissing(error: unknown): boolean {
  return error instanceof StoreStatusError && error.status === 404;
}

function ignoreMissing(error: unknown): undefined {
  if (!isMissing(error)) throw error;
  return undefined;
}

/** A vendor's client under one set of settings, with the retries around its calls. */
interface StoreConnection {
  readonly client: StoreClient;
  /** Retries a call that only waits. If the SDK cannot stop the call, it is left behind when the signal fires. */
  request<T>(signal: AbortSignal, call: (signal: AbortSignal) => Promise<T>): Promise<T>;
  /** Retries a task that stops by itself when its signal fires, such as a download. */
  retry<T>(signal: AbortSignal, task: RequestAttempt<T>): Promise<T>;
}

async function openStoreConnection(
  vendor: StoreVendor,
  context: DriverContext,
  overrides: Readonly<Record<string, unknown>>,
): Promise<StoreConnection> {
  const settings = new ConnectorSettings(context.settings, context).with(overrides);
  const policy = retryPolicyOf(settings);
  const retry: StoreConnection['retry'] = (signal, task) =>
    withRetries(policy, signal, (each, onProgress) =>
      task(each, onProgress).catch((error: unknown) => {
        throw error instanceof StoreStatusError ? error : (vendor.statusErrorIn?.(error) ?? error);
      }),
    );
  return {
    client: await vendor.client(settings, [context.settings, overrides]),
    request: (signal, call) => retry(signal, (each) => untilAborted(call(each), each)),
    retry,
  };
}
