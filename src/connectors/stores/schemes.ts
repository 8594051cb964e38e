// Which store's driver reads a path, going by the path's scheme.

/** The driver for paths that have no scheme. */
export const localDriver = 'local_file';

const remoteDrivers = ['azure', 'gcs', 'https', 's3'] as const;

/** The driver of a store that is reached over a network. */
export type RemoteStoreDriver = (typeof remoteDrivers)[number];

const driverByScheme: Readonly<Record<string, string>> = {
  s3a: 's3',
  s3n: 's3',
  gs: 'gcs',
  az: 'azure',
  abfss: 'azure',
  http: 'https',
  file: localDriver,
};

/** The driver for a path that names no connector. */
export function driverOfPath(path: string): string {
  const scheme = /^([a-z][a-z\d]+):\/\//i.exec(path)?.[1]?.toLowerCase();
  return scheme === undefined ? localDriver : (driverByScheme[scheme] ?? scheme);
}

/** Whether one of the remote stores reads this path. */
export function isRemote(path: string): boolean {
  const driver = driverOfPath(path);
  return remoteDrivers.some((name) => name === driver);
}
