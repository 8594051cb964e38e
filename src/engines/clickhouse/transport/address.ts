import { SluiceError } from '../../../base/errors.ts';
import { textSetting } from '../../../connectors/driver.ts';

export interface ClickHouseAddress {
  readonly url: string;
  readonly username: string;
  readonly password: string;
  readonly database?: string;
}

/** Rill's connectors usually name the native port. The client speaks HTTP, which a server offers beside it. */
const httpPortOf: Readonly<Record<string, string>> = { 9000: '8123', 9440: '8443' };

export function serverAddressOf(settings: Readonly<Record<string, unknown>>): ClickHouseAddress | undefined {
  const setting = (key: string): string | undefined => textSetting(settings, key);
  const given = setting('dsn') ?? setting('host');
  if (given === undefined) return undefined;
  const text = given.includes('://') ? given : `clickhouse://${given}`;
  if (!URL.canParse(text)) throw new SluiceError('unavailable', 'the address of ClickHouse is not a URL');

  const url = new URL(text);
  const isWeb = url.protocol === 'http:' || url.protocol === 'https:';
  const port = setting('port') ?? url.port;
  const asksForTls = (setting('ssl') ?? url.searchParams.get('secure')) === 'true';
  const secure = url.protocol === 'https:' || asksForTls || port === '9440' || port === '8443';
  const httpPort =
    port === '' && !isWeb ? (secure ? '8443' : '8123') : isWeb ? port : (httpPortOf[port] ?? port);
  const part = (key: string, inUrl: string): string | undefined =>
    setting(key) ?? url.searchParams.get(key) ?? (decodeURIComponent(inUrl) || undefined);
  const database = part('database', url.pathname.slice(1));
  return {
    url: `${secure ? 'https' : 'http'}://${url.hostname}${httpPort && `:${httpPort}`}`,
    username: url.searchParams.get('user') ?? part('username', url.username) ?? 'default',
    password: part('password', url.password) ?? '',
    ...(database !== undefined && { database }),
  };
}
