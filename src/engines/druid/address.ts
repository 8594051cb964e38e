import { unescape } from 'node:querystring';
import { SluiceError } from '../../base/errors.ts';
import { isTrueText } from '../../base/text/flags.ts';
import { textSetting } from '../../connectors/driver.ts';

export interface DruidAddress {
  /** The Router or Broker, without a login and without a closing slash. */
  readonly url: string;
  readonly username: string;
  readonly password: string;
}

/** Reads Rill's settings of a connector. Gives undefined if they name no server. */
export function addressOf(settings: Readonly<Record<string, unknown>>): DruidAddress | undefined {
  const [dsn, host, port, ssl, username = '', password = ''] = [
    'dsn',
    'host',
    'port',
    'ssl',
    'username',
    'password',
  ].map((key) => textSetting(settings, key));
  // Rill posts its statements to the DSN as it stands.
  if (dsn !== undefined && !dsn.includes('/druid/v2/sql')) throw badAddress();
  if (dsn !== undefined) return parseDsn(dsn);
  if (host === undefined) return undefined;
  const scheme = isTrueText(ssl) ? 'https' : 'http';
  return { ...parseDsn(`${scheme}://${host}${port && port !== '0' ? `:${port}` : ''}`), username, password };
}

export function parseDsn(dsn: string): DruidAddress {
  if (!/^https?:\/\//i.test(dsn) || !URL.canParse(dsn)) throw badAddress();
  const { origin, pathname, username, password, searchParams } = new URL(dsn);
  return {
    url: origin + pathname.replace(/(\/druid\/v2\/sql.*|\/)$/, ''),
    // The DSN of Rill's older driver has its login in the query.
    username: searchParams.get('avaticaUser') ?? unescape(username),
    password: searchParams.get('avaticaPassword') ?? unescape(password),
  };
}

/** The value is not echoed, since it may hold a password. */
function badAddress(): SluiceError {
  return new SluiceError('unavailable', 'the address of a Druid must be like http://host:8888/druid/v2/sql');
}
