import type { ConnectionOptions, SslOptions } from 'mysql2';
import { parseDsn } from '../dsn.ts';
import type { ConnectorSettings } from '../../config/settings.ts';

export interface MysqlConfig {
  readonly options: ConnectionOptions;
  /** Whether to go on without TLS if the server has none. */
  readonly tlsIsOptional: boolean;
}

const sslModes = ['disabled', 'preferred', 'required', 'verify_ca', 'verify_identity'] as const;

/** The `tls` option of Go's DSNs. */
const modeOfTls = {
  false: 'disabled',
  preferred: 'preferred',
  'skip-verify': 'required',
  true: 'verify_identity',
};

export function mysqlConfig(given: ConnectorSettings): MysqlConfig {
  const dsn = given.text('dsn');
  const settings = dsn === undefined ? given : given.with(dsnSettings(dsn));
  const tls = settings.choice('tls', ['false', 'preferred', 'skip-verify', 'true']);
  const mode = settings.choice('sslmode', sslModes) ?? modeOfTls[tls ?? 'preferred'];
  const socketPath = settings.text('socket');
  return {
    options: {
      ...(socketPath ? { socketPath } : { host: settings.required('host', '`dsn` or `host`') }),
      port: settings.count('port') ?? 3306,
      user: settings.text('user'),
      password: settings.text('password'),
      database: settings.text('database'),
      connectTimeout: (settings.count('connect_timeout') ?? 10) * 1000,
      ssl: mode === 'disabled' ? undefined : tlsOptions(mode, settings),
      charset: 'utf8mb4',
      flags: ['-LOCAL_FILES'],
      maxPreparedStatements: 16,
      // Each of these keeps a value's digits.
      supportBigNumbers: true,
      bigNumberStrings: true,
      dateStrings: true,
      jsonStrings: true,
    },
    tlsIsOptional: mode === 'preferred',
  };
}

function tlsOptions(mode: string, settings: ConnectorSettings): SslOptions {
  return {
    ca: settings.file('ssl_ca'),
    cert: settings.file('ssl_cert'),
    key: settings.file('ssl_key'),
    rejectUnauthorized: mode.startsWith('verify'),
    verifyIdentity: mode === 'verify_identity',
  };
}

/** Reads a URL, or Go's `user:password@tcp(host:port)/database`, in which nothing is escaped. */
function dsnSettings(dsn: string): Record<string, string | undefined> {
  const url = dsn.replace(/(^|@)tcp\(([^)]*)\)(?=\/)/, '$1$2');
  const { path, options, ...address } = url === dsn ? parseDsn(dsn) : parseDsn(url, (text) => text);
  return { ...address, database: path[0], ...options };
}
