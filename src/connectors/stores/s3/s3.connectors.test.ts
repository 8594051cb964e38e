import { gzipSync } from 'node:zlib';
import { PutObjectCommand } from '@aws-sdk/client-s3';
import { expect, test } from 'vitest';
import { storeContract } from '../../../../testing/stores/contract.ts';
import { serve } from '../../../../testing/stores/front.ts';
import { bucketOf, connector, openProject } from '../../../../testing/stores/subject.ts';
import { moto, motoClient, motoKey } from '../../../../testing/stores/moto.ts';

storeContract(moto);

const files = { 'a.csv': 'n\n1\n' };

test('a role is assumed, and the right to read is enough for a path with no wildcard', async () => {
  const { root, project } = await bucketOf(moto, files);
  const { values } = await project({}, { aws_role_arn: 'arn:aws:iam::123456789012:role/reader' });
  expect(await values(`FROM '${root}a.csv'`)).toEqual([1]);
  await expect(values(`FROM '${root}*.csv'`)).rejects.toThrow(/cannot list .*AccessDenied/);
});

test('with no credentials, a request is not signed', async () => {
  const port = await serve(({ headers }, response) =>
    response.end(`signed\n${'authorization' in headers}\n`),
  );
  const lake = connector('s3', { endpoint: `http://127.0.0.1:${port}` });
  const { values } = await openProject({ 'connectors/lake.yaml': lake });
  expect(await values("FROM 's3://public/a.csv'")).toEqual([false]);
});

test("a model's endpoint replaces the connector's", async () => {
  const { root, front, project } = await bucketOf(moto, files);
  const model = { connector: 'lake', path: `${root}a.csv`, endpoint: `http://127.0.0.1:${moto.port()}` };
  expect(await (await project({ 'models/m.yaml': model })).values('FROM m')).toEqual([1]);
  expect(front.requests).toEqual([]);
});

test('folder markers are no files, and an object that is stored packed is unpacked', async () => {
  const { name: Bucket, root, project } = await bucketOf(moto, { 'in/': '', 'in/deep/': '' });
  const packed = { Key: 'in/a.csv', Body: gzipSync('n\n1\n'), ContentEncoding: 'gzip' };
  await motoClient().send(new PutObjectCommand({ Bucket, ...packed }));
  const { values } = await project();
  expect(await values(`FROM read_csv('${root}in/**', filename = true)`)).toEqual([1, `${root}in/a.csv`]);
});

test.each([
  "INSTALL httpfs; LOAD httpfs; CREATE SECRET (TYPE S3, KEY_ID '$id', SECRET '$key', ENDPOINT '$host', USE_SSL false)",
  "SET s3_access_key_id = '$id'; SET s3_secret_access_key = '$key'; SET s3_endpoint = '$host'; SET s3_use_ssl = false",
])('the credentials of %s are used', async (template) => {
  const { root, front } = await bucketOf(moto, files);
  const script = template
    .replace('$id', motoKey().accessKeyId)
    .replace('$key', motoKey().secretAccessKey)
    .replace('$host', `127.0.0.1:${front.port}`);
  const sql = `FROM '${root}*.csv'`;
  const inModel = await openProject({ 'models/m.yaml': { pre_exec: script, sql } }, { live: ['s3'] });
  expect(await inModel.values('FROM m')).toEqual([1]);
  const duckdb = connector('duckdb', { init_sql: script });
  const inConnector = await openProject({ 'connectors/duckdb.yaml': duckdb }, { live: ['s3'] });
  expect(await inConnector.values(sql)).toEqual([1]);
});

test('a connector named s3 takes its keys from variables with no prefix', async () => {
  const { root, front } = await bucketOf(moto, files);
  const { accessKeyId, secretAccessKey } = motoKey();
  const secrets = { AWS_ACCESS_KEY_ID: accessKeyId, aws_secret_access_key: secretAccessKey };
  const settings = connector('s3', { endpoint: `http://127.0.0.1:${front.port}` });
  const read = async (name: string) =>
    (await openProject({ [`connectors/${name}.yaml`]: settings }, { live: [name], secrets })).values(
      `FROM '${root}*.csv'`,
    );
  expect(await read('s3')).toEqual([1]);
  await expect(read('lake')).rejects.toThrow('cannot list');
});
