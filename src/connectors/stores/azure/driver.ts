import type { Readable } from 'node:stream';
import type { RestError, BlobServiceClient } from '@azure/storage-blob';
import { bucketAddress, StoreStatusError, endpointUrl } from '../vendor.ts';
import type { ObjectAddress, StoreVendor } from '../vendor.ts';
import type { ConnectorSettings } from '../../config/settings.ts';
import { loadSdk } from '../../config/load-sdk.ts';

const schemes = /^(az|azure|abfss)$/i;
const withAccount =
  /^(?<root>(?<scheme>\w+):\/\/(?:(?<before>[\w$-]+)@)?(?<account>\w+)\.(?:blob|dfs)\.core\.windows\.net\/)(?<rest>[^]*)$/;

export const azure: StoreVendor = {
  title: 'Azure Blob Storage',
  modelSettings: ['account'],
  example: 'azure://container/name',

  locate(uri) {
    const { root, scheme = '', before, rest = '' } = withAccount.exec(uri)?.groups ?? {};
    if (root === undefined) return bucketAddress(uri, schemes);
    if (!schemes.test(scheme)) return undefined;
    if (before !== undefined) return { uri, root, bucket: before, key: rest };
    const [, bucket, key = ''] = /^([\w$-]+)\/([^]*)$/.exec(rest) ?? [];
    return bucket === undefined ? undefined : { uri, root: `${root}${bucket}/`, bucket, key };
  },

  async client(settings) {
    const accounts = await blobServiceLookup(settings);
    const containerAt = ({ root, bucket }: ObjectAddress) =>
      accounts(withAccount.exec(root)?.groups?.account).getContainerClient(bucket);
    const blobAt = (address: ObjectAddress) => {
      // The SDK would resolve `.` and `..` in the name, and so ask for another blob.
      if (/(^|\/)\.\.?(\/|$)/.test(address.key))
        throw new Error('a name cannot have "." or ".." as a folder');
      return containerAt(address).getBlockBlobClient(address.key);
    };
    return {
      async page(address, { token, size, shallow }, abortSignal) {
        const container = containerAt(address);
        const options = { prefix: address.key, includeMetadata: true, abortSignal };
        const paging = { maxPageSize: Math.min(size, 5000), ...(token && { continuationToken: token }) };
        const blobs = shallow
          ? container.listBlobsByHierarchy('/', options)
          : container.listBlobsFlat(options);
        for await (const { segment, continuationToken: next } of blobs.byPage(paging)) {
          const entries = segment.blobItems.map(({ name, properties, metadata }) => ({
            // An account with a hierarchical namespace lists its folders as blobs.
            key: metadata?.hdi_isfolder === 'true' ? `${name}/` : name,
            size: properties.contentLength ?? 0,
            updatedOn: properties.lastModified.getTime(),
          }));
          return { entries, next };
        }
        return { entries: [], next: undefined };
      },
      async describe(address, abortSignal) {
        const { contentLength = 0, lastModified } = await blobAt(address).getProperties({ abortSignal });
        return { size: contentLength, updatedOn: lastModified?.getTime() ?? 0 };
      },
      async read(address, abortSignal) {
        const blob = await blobAt(address).download(0, undefined, { abortSignal, maxRetryRequests: 0 });
        return { stream: blob.readableStreamBody as Readable, encoding: blob.contentEncoding };
      },
      put: (address, content, abortSignal) =>
        blobAt(address).upload(content, content.length, { abortSignal }),
      remove: (address, abortSignal) => blobAt(address).delete({ abortSignal }),
    };
  },

  statusErrorIn(error) {
    const { statusCode, code, message, details } = error as RestError;
    if (statusCode === undefined || statusCode < 300) return undefined;
    const reason = code ?? (details as { errorCode?: string } | undefined)?.errorCode;
    return new StoreStatusError(statusCode, [reason, message].filter(Boolean).join(': '));
  },
};

/** Gives the client for the account that a path names, or for the connector's own if it names none. */
type BlobServiceLookup = (named: string | undefined) => BlobServiceClient;

const options = { retryOptions: { maxTries: 1 } };

async function blobServiceLookup(settings: ConnectorSettings): Promise<BlobServiceLookup> {
  const sdk = await loadSdk('@azure/storage-blob', () => import('@azure/storage-blob'));
  const connection = settings.text('azure_storage_connection_string');
  const key = settings.text('azure_storage_key');
  const sas = settings.text('azure_storage_sas_token')?.replace(/^\?/, '');
  for (const [, secret = ''] of `${connection};${sas}`.matchAll(/(?:AccountKey|\bsig)=([^;&]+)/gi))
    settings.redaction.hide(secret);

  const fromString = connection === undefined ? undefined : connect(sdk.BlobServiceClient, connection);
  const own = fromString?.accountName ?? settings.text('account') ?? settings.text('azure_storage_account');
  const usesHost = !connection && !key && !sas && settings.flag('allow_host_access');
  const identity = usesHost
    ? new (await loadSdk('@azure/identity', () => import('@azure/identity'))).DefaultAzureCredential()
    : undefined;

  return (named) => {
    const account = named ?? own;
    if (account === undefined) throw new Error('it is not configured: set `azure_storage_account`');
    // A key or a signature belongs to one account, and is never sent to another.
    if (own !== undefined && account !== own && (connection ?? key ?? sas) !== undefined)
      throw new Error(`its credentials are for the account "${own}", not "${account}"`);
    if (fromString) return fromString;
    if (!/^[a-z\d]+$/.test(account)) throw new Error(`"${account}" is not the name of a storage account`);
    const url = endpointUrl(settings) ?? `https://${account}.blob.core.windows.net`;
    if (key) return new sdk.BlobServiceClient(url, new sdk.StorageSharedKeyCredential(account, key), options);
    return new sdk.BlobServiceClient(sas ? `${url}?${sas}` : url, identity, options);
  };
}

function connect(service: typeof BlobServiceClient, connection: string): BlobServiceClient {
  try {
    return service.fromConnectionString(connection, options);
  } catch {
    // The SDK's own error may quote the text.
    throw new Error('`azure_storage_connection_string` is not a connection string');
  }
}
