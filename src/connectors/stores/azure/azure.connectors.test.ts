import { inspect } from 'node:util';
import { BlobServiceClient, ContainerSASPermissions, StorageSharedKeyCredential } from '@azure/storage-blob';
import { expect, test } from 'vitest';
import { serverUrl } from '../../../../testing/databases/servers.ts';
import { storeContract } from '../../../../testing/stores/contract.ts';
import {
  bucketOf,
  connector,
  failureOf,
  openProject,
  type StoreSubject,
} from '../../../../testing/stores/subject.ts';

const server = new URL(serverUrl('azurite'));
const [account, key] = [server.username, decodeURIComponent(server.password)];
const service = new BlobServiceClient(
  `${server.origin}/${account}`,
  new StorageSharedKeyCredential(account, key),
);
const endpoint = (port: number | string) => `http://127.0.0.1:${port}/${account}`;

const subject: StoreSubject = {
  driver: 'azure',
  port: () => Number(server.port),
  settings: (port) => ({ endpoint: endpoint(port), azure_storage_account: account, azure_storage_key: key }),
  wrongSettings: (_, secret) => ({ azure_storage_key: secret }),
  refusal: /403 Forbidden \(AuthorizationFailure/,
  root: (container) => `azure://${container}/`,
  async fill(name, files) {
    const container = service.getContainerClient(name);
    await container.createIfNotExists();
    for (const [path, content] of Object.entries(files))
      await container.uploadBlockBlob(path, content, Buffer.byteLength(content));
  },
  async keys(name) {
    const names = [];
    for await (const blob of service.getContainerClient(name).listBlobsFlat()) names.push(blob.name);
    return names;
  },
};

storeContract(subject);

const files = { 'in/a.csv': 'n\n1\n' };
const open = (settings: object) =>
  openProject({ 'connectors/lake.yaml': connector('azure', { ...settings }) });

test('a path may name the account, but only its own', async () => {
  const { name, project } = await bucketOf(subject, files);
  const { values } = await project();
  for (const root of [
    `az://${name}/`,
    `azure://${account}.blob.core.windows.net/${name}/`,
    `abfss://${name}@${account}.dfs.core.windows.net/`,
  ])
    expect(await values(`SELECT filename FROM '${root}*/*.csv'`)).toEqual([`${root}in/a.csv`]);
  await expect(values(`FROM 'azure://other.blob.core.windows.net/${name}/in/a.csv'`)).rejects.toThrow(
    `its credentials are for the account "${account}", not "other"`,
  );
  await expect(values(`FROM 'az://${name}/x/../in/a.csv'`)).rejects.toThrow('cannot have "." or ".."');
});

test('a connection string signs in, and a broken one is not shown', async () => {
  const { root } = await bucketOf(subject, files);
  const whole = `DefaultEndpointsProtocol=http;AccountName=${account};AccountKey=${key};BlobEndpoint=${endpoint(server.port)}`;
  const read = async (text: string) =>
    (await open({ azure_storage_connection_string: text })).values(`FROM '${root}in/*.csv'`);
  expect(await read(whole)).toEqual([1]);
  const error = await failureOf(read(`AccountKey=${key}`));
  expect(error.message).toContain('`azure_storage_connection_string` is not a connection string');
  expect(inspect(error)).not.toContain(key);
});

test('a shared access signature gives its own rights, and is not shown', async () => {
  const { name, root } = await bucketOf(subject, files);
  const grant = {
    permissions: ContainerSASPermissions.parse('r'),
    expiresOn: new Date(Date.now() + 3_600_000),
  };
  const { search, searchParams } = new URL(await service.getContainerClient(name).generateSasUrl(grant));
  const { values } = await open({
    endpoint: endpoint(server.port),
    azure_storage_account: account,
    azure_storage_sas_token: search,
  });
  expect(await values(`FROM '${root}in/a.csv'`)).toEqual([1]);
  const error = await failureOf(values(`FROM '${root}in/*.csv'`));
  expect(error.message).toMatch(/cannot list .*403 Forbidden/);
  expect(decodeURIComponent(inspect(error))).not.toContain(searchParams.get('sig'));
});

test('with no credentials a public container is read, less the blobs that stand for folders', async () => {
  const { name, root } = await bucketOf(subject, files);
  const container = service.getContainerClient(name);
  await container.uploadBlockBlob('in', '', 0, { metadata: { hdi_isfolder: 'true' } });
  await container.setAccessPolicy('container');
  const { values } = await open({ endpoint: endpoint(server.port), azure_storage_account: account });
  expect(await values(`FROM glob('${root}**')`)).toEqual([`${root}in/a.csv`]);
});
