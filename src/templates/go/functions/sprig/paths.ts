import { posix } from 'node:path';
import { fail } from '../../../origin/failure.ts';
import { fromBytes, toBytes } from '../../values/bytes.ts';
import { GoMap, unwrap } from '../../values/value.ts';
import { percentEncode } from '../builtins.ts';
import { define, string, tracedDict, wrongType, type FunctionTable, type Parameter } from '../signature.ts';

function clean(path: string): string {
  return posix.normalize(path).replace(/(?<=.)\/$/s, '');
}

const base = define([string], ([path]) => posix.basename(path) || (path === '' ? '.' : '/'));
const dir = define([string], ([path]) => clean(path.slice(0, path.lastIndexOf('/') + 1)));
const ext = define([string], ([path]) => /\.[^./]*$/.exec(path)?.[0] ?? '');
const cleaned = define([string], ([path]) => clean(path));
const isAbs = define([string], ([path]) => path.startsWith('/'));

function percentDecode(text: string): string {
  if (/%(?![\da-f]{2})/i.test(text)) fail('bad % escape in the URL');
  return fromBytes(
    toBytes(text).replace(/%(..)/g, (_, code: string) => String.fromCharCode(parseInt(code, 16))),
  );
}

function encodeUser(userinfo: string): string {
  const [name = '', ...password] = userinfo.split(':');
  const parts = password.length > 0 ? [name, password.join(':')] : [name];
  return parts.map((part) => percentEncode(percentDecode(part), /[^\w.~$&+,;=-]/g)).join(':');
}

/** Splits as Go does. The `URL` class would normalise, and takes no relative references. */
function parseUrl(url: string): GoMap {
  const [, scheme = '', authority, rest = '', query = '', fragment = ''] =
    /^(?:([a-z][a-z\d+.-]*):)?(?:\/\/([^/?#]*))?([^?#]*)(?:\?([^#]*))?(?:#(.*))?$/is.exec(url) ?? [];
  const isOpaque = scheme !== '' && authority === undefined && !rest.startsWith('/');
  const [, user = '', host = ''] = /^(?:(.*)@)?(.*)$/s.exec(authority ?? '') ?? [];
  const hostname = /^(?:\[([^\]]*)\]|([^\s:]*))(?::\d*)?$/.exec(host);
  if (!hostname || /\p{Cc}/u.test(url) || (scheme === '' && /^[^/]*:/.test(rest))) fail('not a URL');
  const parts = {
    scheme: scheme.toLowerCase(),
    userinfo: encodeUser(user),
    host,
    hostname: hostname[1] ?? hostname[2] ?? '',
    path: isOpaque ? '' : percentDecode(rest),
    opaque: isOpaque ? rest : '',
    query,
    fragment: percentDecode(fragment),
  };
  return new GoMap(Object.entries(parts));
}

function joinUrl(parts: GoMap): string {
  const part = (name: string): string => {
    const value = parts.has(name) ? unwrap(parts.get(name)) : '';
    return typeof value === 'string' ? value : wrongType(`a string for ${name}`, value);
  };
  const marked = (before: string, text: string, after = ''): string => text && before + text + after;
  const authority = marked('', encodeUser(part('userinfo')), '@') + part('host');
  const path = percentEncode(part('path'), /[^\w.~$&+,/:;=@-]/g);
  const slashes = authority || (part('scheme') && path) ? '//' : '';
  const location = slashes + authority + (part('host') && /^[^/]/.test(path) ? '/' : '') + path;
  const fragment = percentEncode(part('fragment'), /[^\w.~$&+,/:;=?@!()*-]/g);
  return (
    marked('', part('scheme'), ':') +
    (part('opaque') || location) +
    marked('?', part('query')) +
    marked('#', fragment)
  );
}

const urlParts: Parameter<GoMap> = { ...tracedDict, flow: 'taints' };

/** Paths and URLs. The `os` forms use `/` too, as on the Linux hosts where Rill runs. */
export const pathFunctions: FunctionTable = {
  base,
  dir,
  ext,
  clean: cleaned,
  isAbs,
  osBase: base,
  osDir: dir,
  osExt: ext,
  osClean: cleaned,
  osIsAbs: isAbs,
  urlParse: define([string], ([url]) => parseUrl(url)),
  urlJoin: define([urlParts], ([parts]) => joinUrl(parts)),
};
