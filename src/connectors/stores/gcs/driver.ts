import type { IncomingMessage } from 'node:http';
import { json } from 'node:stream/consumers';
import type { FileMetadata } from '@google-cloud/storage';
import { isRecord } from '../../../base/values/result.ts';
import { googleCredentials } from '../../config/google.ts';
import type { ConnectorSettings } from '../../config/settings.ts';
import { loadSdk } from '../../config/load-sdk.ts';
import { httpGet, hasWholeBody, statusErrorOf } from '../https/get.ts';
import { s3, s3Client } from '../s3/driver.ts';
import { retryPolicyOf } from '../retries.ts';
import { bucketAddress, endpointUrl, StoreStatusError } from '../vendor.ts';
import type { ObjectAddress, ListedObject, StoreClient, StoreVendor } from '../vendor.ts';

const googleEndpoint = 'https://storage.googleapis.com';

export const gcs: StoreVendor = {
  title: 'Cloud Storage',
  modelSettings: [],
  example: 'gs://bucket/key',
  locate: (uri) => bucketAddress(uri, /^gc?s$/i),

  async client(settings) {
    const endpoint = endpointUrl(settings) ?? googleEndpoint;
    const hasHmacKey = (settings.text('key_id') ?? settings.text('secret')) !== undefined;
    if (!hasHmacKey || settings.text('google_application_credentials')) return jsonClient(settings, endpoint);
    // An HMAC key holds only for the XML API, which is S3's.
    return s3Client(
      settings.with({
        endpoint,
        region: 'auto',
        aws_access_key_id: settings.required('key_id'),
        aws_secret_access_key: settings.required('secret'),
      }),
    );
  },

  statusErrorIn(error) {
    const { code, status, message } = error as { code?: unknown; status?: unknown; message?: string };
    const found = [code, status].find((each) => typeof each === 'number');
    return found === undefined ? s3.statusErrorIn?.(error) : new StoreStatusError(found, message);
  },
};

async function jsonClient(settings: ConnectorSettings, endpoint: string): Promise<StoreClient> {
  const signsIn =
    settings.text('google_application_credentials') !== undefined || settings.flag('allow_host_access');
  const credentials = signsIn ? googleCredentials(settings) : undefined;
  const { Storage } = await loadSdk('@google-cloud/storage', () => import('@google-cloud/storage'));
  // The SDK takes no signal, so only this timeout ends a request or a sign-in that was abandoned.
  const timeout = Math.min(retryPolicyOf(settings).idleTimeoutMs + 100, 2 ** 31 - 1);
  const storage = new Storage({
    credentials,
    // Objects need no project, and the SDK would ask the machine for one.
    projectId: credentials?.project_id ?? 'none',
    // With the slash, even Google's endpoint counts as a custom one, for which the SDK signs in only if told to.
    apiEndpoint: `${endpoint}/`,
    useAuthWithCustomEndpoint: signsIn,
    retryOptions: { autoRetry: false },
    timeout,
    clientOptions: { transporterOptions: { timeout } },
  });
  const fileAt = ({ bucket, key }: ObjectAddress) => storage.bucket(bucket).file(key);
  return {
    async page({ bucket, key: prefix }, { token, size, shallow }) {
      const [files, next] = await storage.bucket(bucket).getFiles({
        prefix,
        autoPaginate: false,
        maxResults: size,
        ...(shallow && { delimiter: '/' }),
        ...(token && { pageToken: token }),
      });
      return {
        entries: files.map(({ metadata }) => ({ key: metadata.name ?? '', ...entryOf(metadata) })),
        next: (next as { pageToken?: string } | null)?.pageToken,
      };
    },
    describe: async (address) => entryOf((await fileAt(address).getMetadata())[0]),
    // The SDK's own stream throws outside any handler when it is destroyed before the answer begins.
    async read({ bucket, key }, signal) {
      const url = new URL(`${endpoint}/storage/v1/b/${bucket}/o/${encodeURIComponent(key)}?alt=media`);
      const token = signsIn ? await storage.authClient.getAccessToken() : undefined;
      const headers = { 'accept-encoding': 'gzip', ...(token && { authorization: `Bearer ${token}` }) };
      const stream = await httpGet(url, headers, signal);
      if (!hasWholeBody(stream)) throw statusErrorOf(stream, await reasonIn(stream));
      return { stream, encoding: stream.headers['content-encoding'] };
    },
    put: (address, content) => fileAt(address).save(content, { resumable: false }),
    remove: (address) => fileAt(address).delete(),
  };
}

function entryOf({ size, updated = '' }: FileMetadata): Omit<ListedObject, 'key'> {
  return { size: Number(size ?? 0), updatedOn: Date.parse(updated) || 0 };
}

async function reasonIn(response: IncomingMessage): Promise<string | undefined> {
  const body = await json(response).catch(() => undefined);
  const message = isRecord(body) && isRecord(body.error) ? body.error.message : undefined;
  return typeof message === 'string' ? message : undefined;
}
