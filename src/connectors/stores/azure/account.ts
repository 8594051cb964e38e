import type { BlobServiceClient } from '@azure/storage-blob';
import { loadSdk } from '../../config/load-sdk.ts';
import type { ConnectorSettings } from '../../config/settings.ts';
import { endpointUrl } from '../vendor.ts';

/** Gives the client for the account that a path names, or for the connector's own if it names none. */
export type BlobServiceLookup = (named: string | undefined) => BlobServiceClient;

const options = { retryOptions: { maxTries: 1 } };

export async function blobServiceLookup(settings: ConnectorSettings): Promise<BlobServiceLookup> {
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
