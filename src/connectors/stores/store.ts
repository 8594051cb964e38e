import { SluiceError } from '../../base/errors.ts';
import { Underway } from '../../base/async/abort.ts';
import type { DriverContext, LocalCopies, ObjectStore, StoredFile, StoreOptions } from '../driver.ts';
import { forEachAtOnce, save } from './download.ts';
import { checkLimit, defaultTotalSize, limitsIn, totalSize } from './limits.ts';
import { addressOf, isMissing, Link } from './link.ts';
import { listMatches } from './listing.ts';
import { onConnector, shortUri } from './naming.ts';
import { keyPattern } from './pattern.ts';
import { scratchFolder, type ScratchFolder } from './scratch-folder.ts';
import { causeOf } from './tries.ts';
import type { Address, StoreVendor } from './vendor.ts';

/** A store on another machine. It connects at the first request, since a model may bring settings of its own. */
export class RemoteStore implements ObjectStore {
  private readonly vendor: StoreVendor;
  private readonly context: DriverContext;
  private readonly links = new Map<string, Promise<Link>>();
  private readonly folders = new Set<ScratchFolder>();
  private readonly underway = new Underway();

  constructor(vendor: StoreVendor, context: DriverContext) {
    this.vendor = vendor;
    this.context = context;
  }

  list(uri: string, options: StoreOptions = {}): Promise<StoredFile[]> {
    return this.run('list', uri, options, async (link, address, signal) => {
      const { page } = link.client;
      const pattern = page && keyPattern(address.key);
      if (!page || !pattern) return describeOne(link, address, options, signal);
      const prefix = { ...address, key: pattern.prefix };
      const entries = await listMatches(
        (request) => link.ask(signal, (each) => page(prefix, request, each)),
        pattern,
        limitsIn(options),
        this.subject(uri),
      );
      // A file may have brackets in its name.
      const literal = entries.filter(({ key }) => key === address.key);
      return (literal.length > 0 ? literal : entries).map(({ key, size, updatedOn }) => ({
        uri: address.root + key,
        path: key,
        size,
        updatedOn,
      }));
    });
  }

  async fetch(files: readonly StoredFile[], options: StoreOptions = {}): Promise<LocalCopies> {
    const limits = { max_total_size: defaultTotalSize, ...limitsIn(options) };
    const more = files.length > 1 ? `, with ${files.length - 1} more,` : '';
    const subject = this.subject(files[0]?.uri ?? '') + more;
    checkLimit(limits, 'max_total_size', totalSize(files), subject);

    return this.underway.run(options.signal, async (whole) => {
      const folder = await scratchFolder(files, this.context.redaction);
      this.folders.add(folder);
      const release = (): Promise<void> => folder.release().finally(() => this.folders.delete(folder));
      let total = 0;
      await forEachAtOnce(files, whole, ({ uri }, index, group) =>
        this.run('read', uri, { ...options, signal: group }, (link, address, signal) => {
          let counted = 0;
          return link.persist(signal, (each, alive) => {
            const open = () => link.client.read(address, each);
            return save(open, folder.paths[index] ?? '', each, (bytes) => {
              alive();
              [total, counted] = [total + bytes - counted, bytes];
              checkLimit(limits, 'max_total_size', total, subject);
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
    return this.run('write', uri, options, async (link, address, signal) => {
      const { put } = link.client;
      if (!put) throw new SluiceError('project', `the connector "${this.context.name}" cannot be written to`);
      await link.ask(signal, (each) => put(address, content, each));
    });
  }

  remove(uri: string, options: StoreOptions = {}): Promise<void> {
    return this.run('delete', uri, options, async (link, address, signal) => {
      await link.ask(signal, async (each) => link.client.remove?.(address, each)).catch(ignoreMissing);
    });
  }

  async close(): Promise<void> {
    await this.underway.cancel();
    await Promise.all([...this.folders].map((folder) => folder.release()));
    for (const link of this.links.values()) (await link.catch(() => {}))?.client.close?.();
  }

  private subject(uri: string): string {
    return this.context.redaction.apply(onConnector(uri, this.context.name));
  }

  /** The vendor's error is not kept as the cause: it may hold the request, with its credentials. */
  private run<T>(
    verb: string,
    uri: string,
    options: StoreOptions,
    task: (link: Link, address: Address, signal: AbortSignal) => Promise<T>,
  ): Promise<T> {
    const { name, redaction } = this.context;
    return this.underway.run(options.signal, async (signal) => {
      try {
        const address = addressOf(this.vendor, this.context, uri);
        return await task(await this.link(options), address, signal);
      } catch (error) {
        if (error instanceof SluiceError) throw error;
        const message = `the connector "${name}" (${this.vendor.title}) cannot ${verb} ${shortUri(uri)}: ${causeOf(error)}`;
        throw new SluiceError(isMissing(error) ? 'query' : 'unavailable', redaction.apply(message));
      }
    });
  }

  private link({ properties = {} }: StoreOptions): Promise<Link> {
    const overrides = Object.entries(properties).filter(([key]) => this.vendor.modelSettings.includes(key));
    const key = JSON.stringify(overrides, (_, value: unknown) =>
      typeof value === 'bigint' ? `${value}` : value,
    );
    const link = this.links.get(key) ?? Link.open(this.vendor, this.context, Object.fromEntries(overrides));
    this.links.set(key, link);
    link.catch(() => this.links.delete(key));
    return link;
  }
}

/** A path with no wildcard is never listed, so the right to read it is enough. */
async function describeOne(
  link: Link,
  address: Address,
  { namesOnly }: StoreOptions,
  signal: AbortSignal,
): Promise<StoredFile[]> {
  if (link.client.page && /(^|\/)$/.test(address.key)) return [];
  const found = namesOnly
    ? { size: 0, updatedOn: 0 }
    : await link.ask(signal, (each) => link.client.describe(address, each)).catch(ignoreMissing);
  return found ? [{ uri: address.uri, path: address.key, ...found }] : [];
}

function ignoreMissing(error: unknown): undefined {
  if (!isMissing(error)) throw error;
  return undefined;
}
