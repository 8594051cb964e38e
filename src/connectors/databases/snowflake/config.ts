import { createPrivateKey } from 'node:crypto';
import type { ConnectionOptions } from 'snowflake-sdk';
import { parseDsn } from '../dsn.ts';
import type { ConnectorSettings } from '../../config/settings.ts';

export function snowflakeOptions(given: ConnectorSettings): ConnectionOptions {
  const dsn = given.text('dsn');
  const settings = dsn === undefined ? given : given.with(dsnSettings(dsn));
  const privateKey = privateKeyOf(settings);
  const [host, port] = [settings.text('host'), settings.count('port')];
  const protocol = settings.choice('protocol', ['https', 'http']) ?? 'https';
  const options = {
    account: settings.required('account', '`dsn` or `account`'),
    accessUrl: host && `${protocol}://${host}${port ? `:${port}` : ''}`,
    username: settings.text('user'),
    password: settings.text('password'),
    token: settings.text('token'),
    privateKey,
    authenticator: settings.text('authenticator') ?? (privateKey ? 'SNOWFLAKE_JWT' : 'SNOWFLAKE'),
    database: settings.text('database'),
    schema: settings.text('schema'),
    warehouse: settings.text('warehouse'),
    role: settings.text('role'),
    resultPrefetch: settings.count('parallel_fetch_limit'),
    application: 'Sluice',
    // By default the SDK would try a wrong address for minutes.
    sfRetryMaxLoginRetries: 2,
  };
  return Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined));
}

/** `user:password@account/database/schema?warehouse=…`, or with `host:port` and `?account=…`. */
function dsnSettings(dsn: string): Record<string, string | undefined> {
  const { host, port, path, options, ...login } = parseDsn(dsn);
  const account = /^(.+)\.snowflakecomputing\.\w+$/.exec(host ?? '')?.[1];
  const address = account !== undefined || port !== undefined ? { host, port, account } : { account: host };
  return { ...login, ...address, database: path[0], schema: path[1], ...options };
}

/** Takes PEM, or base64 of PEM or of PKCS #8 as Rill's DSNs have it. The SDK takes only PEM. */
function privateKeyOf(settings: ConnectorSettings): string | undefined {
  const text = settings.text('private_key') ?? settings.file('private_key_file');
  if (text === undefined) return undefined;
  const bytes = text.includes('-----BEGIN')
    ? Buffer.from(text.replaceAll('\\n', '\n'))
    : Buffer.from(text, 'base64');
  try {
    const key = createPrivateKey({
      key: bytes,
      format: bytes.includes('-----BEGIN') ? 'pem' : 'der',
      type: 'pkcs8',
      passphrase: settings.text('private_key_password') ?? '',
    });
    return key.export({ format: 'pem', type: 'pkcs8' }).toString();
  } catch {
    throw new Error('`privateKey` is not a PKCS #8 key in PEM or base64, or `private_key_password` is wrong');
  }
}
