// Which store's driver reads a path, going by the path's scheme.

import { SluiceError } from '../../base/errors.ts';
import type { Redaction } from '../redaction.ts';

export const localDriver = 'local_file';

const remoteDrivers = ['azure', 'gcs', 'https', 's3'];

const driverByScheme: Readonly<Record<string, string>> = {
  s3a: 's3',
  s3n: 's3',
  gs: 'gcs',
  az: 'azure',
  abfss: 'azure',
  http: 'https',
  file: localDriver,
};

export function driverOfPath(path: string): string {
  const scheme = /^([a-z][a-z\d]+):\/\//i.exec(path)?.[1]?.toLowerCase();
  return scheme === undefined ? localDriver : (driverByScheme[scheme] ?? scheme);
}

export function isRemote(path: string): boolean {
  return remoteDrivers.includes(driverOfPath(path));
}

const isWebUrl = (uri: string): boolean => /^https?:/i.test(uri);

/** A URI as a message shows it. A web address loses its query and its user, which may hold secrets. */
export function shortUri(uri: string): string {
  return isWebUrl(uri) ? uri.replace(/[?#][^]*/, '').replace(/\/\/[^/]*@/, '//') : uri;
}

/** A URI as a result shows it. The query stays, with secrets masked, as it may be what tells two files apart. */
export function maskedUri(uri: string, redaction: Redaction): string {
  return isWebUrl(uri) ? redaction.apply(uri) : uri;
}

export function onConnector(uri: string, connector: string): string {
  return `"${shortUri(uri)}"${connector === localDriver ? '' : ` on the connector "${connector}"`}`;
}

export function noMatchError(uri: string, connector: string): SluiceError {
  return new SluiceError('query', `no file matches ${onConnector(uri, connector)}`, { code: 'missing_data' });
}
