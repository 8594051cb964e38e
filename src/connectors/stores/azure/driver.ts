import type { Readable } from 'node:stream';
import type { RestError } from '@azure/storage-blob';
import { bucketAddress, StoreStatusError, type ObjectAddress, type StoreVendor } from '../vendor.ts';
import { blobServiceLookup } from './account.ts';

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
