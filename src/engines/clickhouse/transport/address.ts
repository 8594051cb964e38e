import { SluiceError } from '../../../base/errors.ts';
import { textSetting } from '../../../connectors/driver.ts';
import type { ClickHouseSettings } from './transport.ts';

/** The HTTP addresses of a ClickHouse server, with the credentials for it. */
export interface ClickHouseAddress {
  /** There is one for each host, in the order in which they are tried. */
  readonly urls: readonly string[];
  readonly username: string;
  readonly password: string;
  readonly database?: string;
  /** The path under which a proxy serves ClickHouse. */
  readonly path?: string;
  /** Set if the server's certificate is not to be checked. */
  readonly skipVerify?: true;
}

/** Rill's connectors usually name the native port. The client speaks HTTP, which a server offers beside it. */
const httpPortOf: Readonly<Record<string, string>> = { 9000: '8123', 9440: '8443' };

/** The parameters of a DSN that are for the client. Any other is a setting for the server. */
const clientParameters = new Set(
  `user username password database secure skip_verify http_path http_proxy debug compress compress_level
  max_compression_buffer block_buffer_size dial_timeout read_timeout connection_open_strategy max_open_conns
  max_idle_conns conn_max_lifetime client_info_product`.split(/\s+/),
);

/** The server that a connector's settings name, if any. */
export function serverAddressOf(settings: Readonly<Record<string, unknown>>): ClickHouseAddress | undefined {
  const setting = (key: string): string | undefined => textSetting(settings, key);
  const given = setting('dsn') ?? setting('host');
  if (given === undefined) return undefined;
  const [url, ...others] = parseHosts(given);
  const parameters = url.searchParams;
  // A parameter with no value, as in `?secure`, is true.
  const parameter = (key: string): boolean =>
    parameters.has(key) && isTrue(key, parameters.get(key) || 'true');
  const asksForTls = parameter('secure') || isTrue('ssl', setting('ssl') ?? 'false');
  const part = (key: string, inUrl: string): string | undefined =>
    setting(key) ?? parameters.get(key) ?? (decodeURIComponent(inUrl) || undefined);
  const database = part('database', url.pathname.slice(1));
  const path = parameters.get('http_path');
  return {
    urls: [url, ...others].map((each) => httpUrl(each, setting('port') ?? each.port, asksForTls)),
    username: parameters.get('user') ?? part('username', url.username) ?? 'default',
    password: part('password', url.password) ?? '',
    ...(database !== undefined && { database }),
    ...(path && { path }),
    ...((parameter('skip_verify') || isTrue('skip_verify', setting('skip_verify') ?? 'false')) && {
      skipVerify: true,
    }),
  };
}

/** The settings for the server in a DSN. The rest need not parse, as in a test that lacks the DSN's secrets. */
export function dsnSettings(dsn: string): ClickHouseSettings {
  const parameters = new URLSearchParams(/\?([^#]*)/.exec(dsn)?.[1]);
  return Object.fromEntries([...parameters].filter(([key]) => !clientParameters.has(key)));
}

/** Reads a setting that is true or false. Any other word is an error, since it may have been meant to turn on TLS. */
export function isTrue(key: string, text: string): boolean {
  if (/^(1|t|true)$/i.test(text)) return true;
  if (/^(0|f|false)$/i.test(text)) return false;
  throw new SluiceError('project', `ClickHouse's \`${key}\` must be true or false, not "${text}"`);
}

/** Makes one URL for each host of `scheme://user@host1:port,host2:port/rest`. */
function parseHosts(given: string): [URL, ...URL[]] {
  const text = given.includes('://') ? given : `clickhouse://${given}`;
  const [, start = '', hosts = '', rest = ''] = /^([^/]*\/\/(?:[^/?#]*@)?)([^/?#]*)([^]*)$/.exec(text) ?? [];
  const parse = (host: string): URL => {
    const url = start + host.trim() + rest;
    if (host.trim() !== '' && URL.canParse(url)) return new URL(url);
    throw new SluiceError('unavailable', 'the address of ClickHouse is not a URL');
  };
  const [first = '', ...others] = hosts.split(',');
  return [parse(first), ...others.map(parse)];
}

function httpUrl({ protocol, hostname }: URL, port: string, asksForTls: boolean): string {
  const isWeb = protocol === 'http:' || protocol === 'https:';
  const secure = protocol === 'https:' || asksForTls || port === '9440' || port === '8443';
  const httpPort = isWeb ? port : (httpPortOf[port] ?? (port || (secure ? '8443' : '8123')));
  return `${secure ? 'https' : 'http'}://${hostname}${httpPort && `:${httpPort}`}`;
}
