import type { IncomingMessage, ServerResponse } from 'node:http';
import { isIPv4 } from 'node:net';
import { HttpError } from './http-error.ts';

export interface ServerAccess {
  readonly requireToken: boolean;
  /** The web pages that may call, such as `http://localhost:3000`. */
  readonly origins: readonly string[];
}

/** Takes an address as a socket gives it, or a host name as a URL does. */
function isLoopback(host: string): boolean {
  const address = host.replace(/^::ffff:/, '');
  return isIPv4(address) ? address.startsWith('127.') : /^(::1|\[::1\]|([\w-]+\.)*localhost)$/i.test(host);
}

/** A server beyond loopback always needs tokens, since its callers are not known to own the project. */
export function needsToken(boundTo: string, asked: boolean | undefined): boolean {
  return asked === true || !isLoopback(boundTo);
}

/** Refuses what a web page sends, unless its origin is allowed; an allowed one is told that it may read the reply. */
export function guardOrigin(
  { headers }: IncomingMessage,
  response: ServerResponse,
  { requireToken, origins }: ServerAccess,
): void {
  const { host = '', origin, 'sec-fetch-site': site = 'none' } = headers;
  // In DNS rebinding, a page points its own name at 127.0.0.1 to pass as the same origin. It still has no token.
  if (!requireToken && !isLoopback(host.replace(/:\d+$/, ''))) {
    throw forbidden('the Host header must name this machine, unless the server runs with --require-token');
  }
  if (origin !== undefined && origins.includes(origin)) {
    response.setHeader('access-control-allow-origin', origin);
    response.setHeader('access-control-expose-headers', 'content-disposition, retry-after');
    response.setHeader('vary', 'origin');
    return;
  }
  // An image or a link sends no Origin, but says where it comes from.
  const isOwn = origin === undefined || origin.replace(/^https?:\/\//, '') === host;
  if (!isOwn || (site !== 'none' && site !== 'same-origin')) {
    throw forbidden('a web page on another origin may not call this server, unless --allow-origin names it');
  }
}

/** Answers a CORS preflight. Only a page that `guardOrigin` has allowed gets this far. */
export function answerPreflight(response: ServerResponse): void {
  response.writeHead(204, {
    'access-control-allow-methods': 'GET, POST',
    'access-control-allow-headers': 'authorization, content-type',
    'access-control-max-age': '600',
  });
  response.end();
}

function forbidden(message: string): HttpError {
  return new HttpError(403, 'denied', message);
}
