import type { Readable } from 'node:stream';
import type { S3ClientConfig, S3ServiceException } from '@aws-sdk/client-s3';
import { withAssumedRole, awsConfig } from '../../config/aws.ts';
import type { ConnectorSettings } from '../../config/settings.ts';
import { loadSdk } from '../../config/load-sdk.ts';
import {
  bucketAddress,
  endpointUrl,
  StoreStatusError,
  type StoreClient,
  type StoreVendor,
} from '../vendor.ts';

/** These errors have statuses that are not retried, yet a retry succeeds once the SDK has corrected its clock. */
const retryableCodes = ['RequestTimeout', 'RequestTimeTooSkewed'];

export const s3: StoreVendor = {
  title: 'S3',
  modelSettings: ['region', 'endpoint'],
  example: 's3://bucket/key',
  locate: (uri) => bucketAddress(uri, /^s3[an]?$/i),
  client: s3Client,

  statusErrorIn(error) {
    const { $metadata, name = '', message } = error as Partial<S3ServiceException>;
    const status = $metadata?.httpStatusCode;
    if (status === undefined || status < 300) return undefined;
    // The answer to a HEAD has no body to say more.
    const detail = /^Unknown(Error)?$/.test(message ?? '') ? '' : `${name}: ${message}`;
    return new StoreStatusError(status, detail, { isRetryable: retryableCodes.includes(name) });
  },
};

export async function s3Client(settings: ConnectorSettings): Promise<StoreClient> {
  const sdk = await loadSdk('@aws-sdk/client-s3', () => import('@aws-sdk/client-s3'));
  const endpoint = endpointUrl(settings);
  const client = new sdk.S3Client({
    ...(await identityOf(settings.with({ endpoint }))),
    endpoint,
    forcePathStyle: endpoint !== undefined,
    followRegionRedirects: true,
    maxAttempts: 1,
    requestHandler: {},
    // Other services with S3's API refuse the checksums that the SDK would add.
    requestChecksumCalculation: 'WHEN_REQUIRED',
    responseChecksumValidation: 'WHEN_REQUIRED',
  });
  return {
    async page({ bucket: Bucket, key: Prefix }, { token, size, shallow }, abortSignal) {
      const command = new sdk.ListObjectsV2Command({
        Bucket,
        Prefix,
        Delimiter: shallow ? '/' : undefined,
        MaxKeys: Math.min(size, 1000),
        ContinuationToken: token,
        // XML cannot carry every character that a key can.
        EncodingType: 'url',
      });
      const page = await client.send(command, { abortSignal });
      const entries = (page.Contents ?? []).map(({ Key = '', Size = 0, LastModified }) => ({
        key: page.EncodingType === 'url' ? decodeURIComponent(Key.replaceAll('+', ' ')) : Key,
        size: Size,
        updatedOn: LastModified?.getTime() ?? 0,
      }));
      return { entries, next: page.IsTruncated ? page.NextContinuationToken : undefined };
    },
    async describe({ bucket: Bucket, key: Key }, abortSignal) {
      const head = await client.send(new sdk.HeadObjectCommand({ Bucket, Key }), { abortSignal });
      return { size: head.ContentLength ?? 0, updatedOn: head.LastModified?.getTime() ?? 0 };
    },
    async read({ bucket: Bucket, key: Key }, abortSignal) {
      const object = await client.send(new sdk.GetObjectCommand({ Bucket, Key }), { abortSignal });
      return { stream: object.Body as Readable, encoding: object.ContentEncoding };
    },
    put: ({ bucket: Bucket, key: Key }, Body, abortSignal) =>
      client.send(new sdk.PutObjectCommand({ Bucket, Key, Body }), { abortSignal }),
    remove: ({ bucket: Bucket, key: Key }, abortSignal) =>
      client.send(new sdk.DeleteObjectCommand({ Bucket, Key }), { abortSignal }),
    close: () => client.destroy(),
  };
}

/** With no credentials, requests go unsigned, as a public bucket takes them. */
async function identityOf(settings: ConnectorSettings): Promise<S3ClientConfig> {
  const keys = ['aws_access_key_id', 'aws_secret_access_key', 'aws_role_arn'];
  if (!keys.some((key) => settings.text(key)) && !settings.flag('allow_host_access')) {
    return {
      region: settings.text('region') ?? 'us-east-1',
      credentials: { accessKeyId: '', secretAccessKey: '' },
      signer: { sign: async (request) => request },
    };
  }
  const role = settings.with({
    role_arn: settings.text('aws_role_arn'),
    role_session_name: settings.text('aws_role_session_name'),
    external_id: settings.text('aws_external_id'),
  });
  return withAssumedRole(awsConfig(settings), role);
}
