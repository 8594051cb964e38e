import type { ConnectionOptions } from 'node:tls';
import type { ClientConfig } from 'pg';
import { parseDsn } from '../dsn.ts';
import type { ConnectorSettings } from '../../config/settings.ts';

export interface PostgresConfig {
  readonly client: ClientConfig;
  /** Whether to go on without TLS if the server has none. */
  readonly tlsIsOptional: boolean;
  /** Run-time parameters, set in each transaction so that they hold behind PgBouncer too. */
  readonly session: Readonly<Record<string, string>>;
}

const sslModes = ['disable', 'allow', 'prefer', 'require', 'verify-ca', 'verify-full'] as const;

/** The value readers and the SQL tokenizer rely on these session settings. */
const formats = {
  DateStyle: 'ISO',
  IntervalStyle: 'postgres',
  bytea_output: 'hex',
  extra_float_digits: '3',
  standard_conforming_strings: 'on',
};

export function postgresConfig(given: ConnectorSettings): PostgresConfig {
  const dsn = given.text('dsn');
  const settings = dsn === undefined ? given : given.with(dsnSettings(dsn));
  const host = settings.required('host', '`dsn` or `host`');
  const mode = host.startsWith('/') ? 'disable' : (settings.choice('sslmode', sslModes) ?? 'prefer');
  const chosen = ['search_path', 'timezone', 'statement_timeout'].flatMap((key) => {
    const value = settings.text(key);
    return value === undefined ? [] : [[key, value] as const];
  });
  return {
    client: {
      host,
      port: settings.count('port') ?? 5432,
      user: settings.text('user'),
      password: settings.text('password'),
      database: settings.text('database'),
      options: settings.text('options'),
      application_name: settings.text('application_name') ?? 'sluice',
      connectionTimeoutMillis: (settings.count('connect_timeout') ?? 10) * 1000,
      keepAlive: true,
      ssl: mode === 'disable' ? false : tlsOptions(mode, settings),
    },
    tlsIsOptional: mode === 'prefer' || mode === 'allow',
    session: { ...Object.fromEntries(chosen), ...formats },
  };
}

/** The modes mean what they mean to libpq, and not what they mean to node-postgres. */
function tlsOptions(mode: (typeof sslModes)[number], settings: ConnectorSettings): ConnectionOptions {
  const ca = settings.text('sslrootcert') === 'system' ? undefined : settings.file('sslrootcert');
  return {
    ca,
    cert: settings.file('sslcert'),
    key: settings.file('sslkey'),
    rejectUnauthorized: mode.startsWith('verify') || (mode === 'require' && ca !== undefined),
    ...(mode !== 'verify-full' && { checkServerIdentity: () => undefined }),
  };
}

/** Reads a URL, or libpq's `host=… dbname='…'`. */
function dsnSettings(dsn: string): Record<string, string | undefined> {
  if (!/^\s*\w+\s*=/.test(dsn)) {
    const { path, options, ...address } = parseDsn(dsn);
    return { ...address, database: path[0], ...options };
  }
  const pairs = dsn.matchAll(/(\w+)\s*=\s*(?:'((?:[^'\\]|\\.)*)'|((?:[^\s\\]|\\.)*))/g);
  return Object.fromEntries(
    [...pairs].map(([, key = '', quoted, bare = '']) => [key, (quoted ?? bare).replace(/\\(.)/g, '$1')]),
  );
}
