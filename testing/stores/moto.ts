import { CreateBucketCommand, ListObjectsV2Command, PutObjectCommand, S3Client } from '@aws-sdk/client-s3';
import { serverUrl } from '../databases/servers.ts';
import type { StoreSubject } from './subject.ts';

export function motoKey() {
  const { username, password } = new URL(serverUrl('moto'));
  return { accessKeyId: username, secretAccessKey: decodeURIComponent(password) };
}

export function motoClient(): S3Client {
  const endpoint = new URL(serverUrl('moto')).origin;
  return new S3Client({ endpoint, region: 'us-east-1', forcePathStyle: true, credentials: motoKey() });
}

export const moto: StoreSubject = {
  driver: 's3',
  port: () => Number(new URL(serverUrl('moto')).port),
  settings: (port) => ({
    endpoint: `http://127.0.0.1:${port}`,
    aws_access_key_id: motoKey().accessKeyId,
    aws_secret_access_key: motoKey().secretAccessKey,
  }),
  wrongSettings: (_, secret) => ({ aws_secret_access_key: secret }),
  refusal: /403 Forbidden \(SignatureDoesNotMatch/,
  root: (bucket) => `s3://${bucket}/`,
  takesAnyKey: true,
  async fill(Bucket, files) {
    const client = motoClient();
    await client.send(new CreateBucketCommand({ Bucket }));
    for (const [Key, content] of Object.entries(files))
      await client.send(
        new PutObjectCommand({
          Bucket,
          Key,
          Body: Buffer.from(content),
          ContentLength: Buffer.byteLength(content),
        }),
      );
  },
  async keys(Bucket) {
    const { Contents = [] } = await motoClient().send(new ListObjectsV2Command({ Bucket }));
    return Contents.map(({ Key }) => Key!);
  },
};
