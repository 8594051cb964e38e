import { STATUS_CODES } from 'node:http';
import type { Readable } from 'node:stream';
import type { ConnectorSettings } from '../config/settings.ts';

/** What one kind of remote store does in its own way. Globs, retries and local copies are common to all. */
export interface StoreVendor {
  /** Its name in messages. */
  readonly title: string;
  /** The keys by which a model or a glob may override the connector. */
  readonly modelSettings: readonly string[];
  locate(uri: string): ObjectAddress | undefined;
  /** A URI that `locate` accepts, for a message. */
  readonly example: string;
  /** @param layers the connector's settings, then the model's, with the values that are not text */
  client(
    settings: ConnectorSettings,
    layers: readonly Readonly<Record<string, unknown>>[],
  ): Promise<StoreClient>;
  /** The HTTP error that an error of the SDK stands for, or undefined if the server did not answer. */
  statusErrorIn?(error: unknown): StoreStatusError | undefined;
}

export interface ObjectAddress {
  readonly uri: string;
  /** What comes before the key, such as `s3://bucket/`. */
  readonly root: string;
  readonly bucket: string;
  readonly key: string;
}

/** Each call is one attempt. The SDK's own retries are off, as they cannot be cancelled and do not cover a body. */
export interface StoreClient {
  /** Lists the keys under a prefix. A store that cannot list lacks this, and so takes no globs. */
  readonly page?: (
    prefix: ObjectAddress,
    request: ListingRequest,
    signal: AbortSignal,
  ) => Promise<ListingPage>;
  describe(address: ObjectAddress, signal: AbortSignal): Promise<Omit<ListedObject, 'key'>>;
  read(address: ObjectAddress, signal: AbortSignal): Promise<ObjectBody>;
  readonly put?: (address: ObjectAddress, content: Buffer, signal: AbortSignal) => Promise<unknown>;
  readonly remove?: (address: ObjectAddress, signal: AbortSignal) => Promise<unknown>;
  close?(): void;
}

export interface ListingRequest {
  readonly token: string | undefined;
  readonly size: number;
  /** Leave out what is in folders below the prefix. */
  readonly shallow: boolean;
}

export interface ListingPage {
  readonly entries: readonly ListedObject[];
  /** A page may be short, or empty, and still not the last. */
  readonly next: string | undefined;
}

export interface ListedObject {
  readonly key: string;
  readonly size: number;
  readonly updatedOn: number;
}

export interface ObjectBody {
  /** The stream fails if the connection ends before the content does. */
  readonly stream: Readable;
  /** The `Content-Encoding` that the bytes still have. */
  readonly encoding: string | undefined;
}

/** The statuses that S3, Cloud Storage and Azure all document as worth another try. */
const retryableStatuses = [408, 429, 500, 502, 503, 504];

export class StoreStatusError extends Error {
  readonly status: number;
  readonly isRetryable: boolean;
  readonly retryAfterMs: number | undefined;

  constructor(status: number, detail = '', hints: { isRetryable?: boolean; retryAfter?: unknown } = {}) {
    // Later lines hold request ids, and at times the text that was signed.
    const [summary = ''] = detail.trim().split('\n');
    super(`${status} ${STATUS_CODES[status] ?? 'Error'}${summary && ` (${summary.slice(0, 300)})`}`);
    this.status = status;
    this.isRetryable = hints.isRetryable === true || retryableStatuses.includes(status);
    this.retryAfterMs = Number(hints.retryAfter) * 1000 || undefined;
  }
}

/** The address in `scheme://bucket/key`. The key is taken as it stands: `%20`, `?` and `#` are part of it. */
export function bucketAddress(uri: string, schemes: RegExp): ObjectAddress | undefined {
  const [, root, scheme = '', bucket = '', key = ''] = /^((\w+):\/\/([\w.-]+)\/)([^]*)$/.exec(uri) ?? [];
  return root !== undefined && schemes.test(scheme) ? { uri, root, bucket, key } : undefined;
}

/** The `endpoint` setting as a URL. It means HTTPS if it has no scheme. */
export function endpointUrl(settings: ConnectorSettings): string | undefined {
  const given = settings.text('endpoint')?.replace(/\/+$/, '');
  const endpoint = given === undefined || given.includes('://') ? given : `https://${given}`;
  if (endpoint !== undefined && !URL.canParse(endpoint)) throw new Error('`endpoint` is not a URL');
  return endpoint;
}
