export const connectionTypes = ['sqlalchemy', 'connectorx', 'adbc', 'duckdb'] as const;

interface DriverSettings {
  readonly driver: string;
  readonly settings: Readonly<Record<string, string>>;
}

const driverByScheme = new Map([
  ['postgresql', 'postgres'],
  ['mariadb', 'mysql'],
  ['awsathena', 'athena'],
  ['databricks', 'spark'],
]);

/** Converts a URI to a driver and its settings. An error never quotes the URI, which may hold a password. */
export function parseConnectionUri(written: string, type: (typeof connectionTypes)[number]): DriverSettings {
  // A relative path is resolved against the project's folder anyway.
  const uri = written.trim().replaceAll('{project_path}', '.');
  if (type === 'duckdb' && !uri.startsWith('duckdb://')) return { driver: 'duckdb', settings: { path: uri } };

  const [, scheme, rest = ''] = /^([a-z]\w*)(?:\+\w+)?:\/\/(.*)$/is.exec(uri) ?? [];
  if (scheme === undefined)
    throw new Error('it must start with a scheme, such as sqlite:/// or postgresql://');
  const driver = driverByScheme.get(scheme.toLowerCase()) ?? scheme.toLowerCase();
  const [location = ''] = rest.split('?');
  // SQLAlchemy puts a slash before any path, so an absolute one has four.
  const path =
    (type === 'sqlalchemy' ? location.replace(/^\//, '') : location.replace(/^\/\./, '.')) || ':memory:';
  switch (driver) {
    case 'sqlite':
      return { driver, settings: { db: path } };
    case 'duckdb':
      return { driver, settings: { path } };
    case 'bigquery':
      return { driver, settings: { project_id: location.split('/')[0] ?? '' } };
    case 'postgres':
    case 'mysql':
    case 'snowflake':
      return { driver, settings: { dsn: `${driver}://${rest}` } };
    default:
      // These are not reached by a URI. Variables named `connector.<name>.<key>` can give their settings.
      return { driver, settings: {} };
  }
}
