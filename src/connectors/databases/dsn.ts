/** `[scheme://][user[:password]@]host[:port][/path][?options]`. Unlike a URL, a password may be left unescaped. */
export function parseDsn(dsn: string, decodeLogin: (text: string) => string = decode) {
  const text = dsn.trim().replace(/^[a-z][\w+]*:\/\//i, '');
  const optionsAt = /\?(?:[\w.-]+=|$)/.exec(text)?.index ?? text.length;
  const loginEnd = text.lastIndexOf('@', optionsAt);
  const login = /^([^:]*)(?::(.*))?$/s.exec(text.slice(0, Math.max(loginEnd, 0))) ?? [];
  const [address = '', ...path] = text.slice(loginEnd + 1, optionsAt).split('/');
  const place = /^(?:\[(.+)\]|([^:\s]*))(?::(\d+))?$/.exec(address);
  // The text itself may hold a password, so it is not shown.
  if (!place) throw new Error('`dsn` is not of the form user:password@host:port/database');

  const options = text
    .slice(optionsAt + 1)
    .split('&')
    .filter((pair) => pair.includes('='))
    .map((pair) => [pair.slice(0, pair.indexOf('=')), decode(pair.slice(pair.indexOf('=') + 1))] as const);
  return {
    user: login[1] && decodeLogin(login[1]),
    password: login[2] && decodeLogin(login[2]),
    host: place[1] ?? decode(place[2] ?? ''),
    port: place[3],
    path: path.map(decode),
    options: Object.fromEntries(options),
  };
}

function decode(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}
