import { SluiceError } from '../../base/errors.ts';
import { untilAborted } from '../../base/async/abort.ts';
import { Settings } from '../databases/settings.ts';
import type { DriverContext } from '../driver.ts';
import { shortUri } from './naming.ts';
import { patienceIn, withTries, type Patience, type Try } from './tries.ts';
import { Refusal, type Address, type StoreClient, type StoreVendor } from './vendor.ts';

/** A vendor's client under one set of settings, with the retries around its calls. */
export class Link {
  readonly client: StoreClient;
  private readonly vendor: StoreVendor;
  private readonly patience: Patience;

  static async open(
    vendor: StoreVendor,
    context: DriverContext,
    overrides: Readonly<Record<string, unknown>>,
  ): Promise<Link> {
    const settings = new Settings(context.settings, context).with(overrides);
    const patience = patienceIn(settings);
    return new Link(vendor, await vendor.client(settings, [context.settings, overrides]), patience);
  }

  private constructor(vendor: StoreVendor, client: StoreClient, patience: Patience) {
    this.vendor = vendor;
    this.client = client;
    this.patience = patience;
  }

  /** For a call that only waits: it is left behind when the signal fires, if its SDK cannot stop it. */
  ask<T>(signal: AbortSignal, call: (signal: AbortSignal) => Promise<T>): Promise<T> {
    return this.persist(signal, (each) => untilAborted(call(each), each));
  }

  persist<T>(signal: AbortSignal, task: Try<T>): Promise<T> {
    return withTries(this.patience, signal, (each, alive) =>
      task(each, alive).catch((error: unknown) => {
        throw error instanceof Refusal ? error : (this.vendor.refusalIn?.(error) ?? error);
      }),
    );
  }
}

export function addressOf(vendor: StoreVendor, { name, redaction }: DriverContext, uri: string): Address {
  const address = vendor.locate(uri);
  if (address) return address;
  const message = `the connector "${name}" (${vendor.title}) reads paths like ${vendor.example}, not "${shortUri(uri)}"`;
  throw new SluiceError('project', redaction.apply(message));
}

export function isMissing(error: unknown): boolean {
  return error instanceof Refusal && error.status === 404;
}
