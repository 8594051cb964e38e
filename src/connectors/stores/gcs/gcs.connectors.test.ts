import { afterAll, expect, test } from 'vitest';
import { serverUrl } from '../../../../testing/databases/servers.ts';
import { moto, motoKey } from '../../../../testing/stores/moto.ts';
import { storeContract } from '../../../../testing/stores/contract.ts';
import { bucketOf, connector, openProject, type StoreSubject } from '../../../../testing/stores/subject.ts';
import { refreshToken, serveBeforeEmulator } from '../../../../testing/stores/gcs-stand-in.ts';

const emulator = serverUrl('gcs');
const standIn = await serveBeforeEmulator(Number(new URL(emulator).port));
afterAll(standIn.close);

const settings = (port: number, refresh_token = refreshToken) => ({
  endpoint: `http://127.0.0.1:${port}`,
  google_application_credentials: JSON.stringify({
    type: 'external_account_authorized_user',
    client_id: 'sluice',
    client_secret: 'google-test-secret',
    refresh_token,
    token_url: `http://127.0.0.1:${port}/token`,
  }),
});

const post = (path: string, type: string, body: string | Buffer) =>
  fetch(emulator + path, { method: 'POST', headers: { 'content-type': type }, body }).then((reply) =>
    reply.text(),
  );

const subject: StoreSubject = {
  driver: 'gcs',
  port: () => standIn.port,
  settings,
  wrongSettings: settings,
  refusal: /invalid_grant/,
  root: (bucket) => `gs://${bucket}/`,
  async fill(name, files) {
    await post('/storage/v1/b', 'application/json', JSON.stringify({ name }));
    for (const [key, content] of Object.entries(files))
      await post(
        `/upload/storage/v1/b/${name}/o?uploadType=media&name=${encodeURIComponent(key)}`,
        'text/plain',
        content,
      );
  },
  async keys(name) {
    const { items } = (await (await fetch(`${emulator}/storage/v1/b/${name}/o`)).json()) as {
      items: { name: string }[];
    };
    return items.map((item) => item.name);
  },
};

storeContract(subject);

const files = { 'a.csv': 'n\n1\n' };

test('with no credentials, only a public bucket is read', async () => {
  const name = `public-${process.pid}`;
  await subject.fill(name, files);
  const lake = connector('gcs', { endpoint: `http://127.0.0.1:${standIn.port}` });
  const { values } = await openProject({ 'connectors/lake.yaml': lake });
  expect(await values(`FROM 'gcs://${name}/*.csv'`)).toEqual([1]);
  await expect(values("FROM 'gs://private/a.csv'")).rejects.toThrow('401 Unauthorized (Anonymous caller');
});

test('an HMAC key goes to the API that Cloud Storage shares with S3', async () => {
  const { name, front } = await bucketOf(moto, files);
  const { accessKeyId: key_id, secretAccessKey } = motoKey();
  const read = async (secret: string) => {
    const lake = connector('gcs', { endpoint: `http://127.0.0.1:${front.port}`, key_id, secret });
    return (await openProject({ 'connectors/lake.yaml': lake })).values(`FROM 'gs://${name}/*.csv'`);
  };
  expect(await read(secretAccessKey)).toEqual([1]);
  await expect(read('wrong-secret')).rejects.toThrow(/"lake" \(Cloud Storage\).*SignatureDoesNotMatch/);
});
