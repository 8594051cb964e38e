import { request as plainRequest, type IncomingMessage } from 'node:http';
import { request as secureRequest } from 'node:https';
import { StoreStatusError } from '../vendor.ts';

export type RequestHeaders = Readonly<Record<string, string>>;

const mostRedirects = 10;

/**
 * The answer to a GET, after any redirects. Not `fetch`, which unpacks what it is sent, and passes on
 * every header but `Authorization` to the next host.
 */
export async function httpGet(
  start: URL,
  startHeaders: RequestHeaders,
  signal: AbortSignal,
): Promise<IncomingMessage> {
  let [url, headers] = [start, startHeaders];
  for (let redirects = 0; redirects <= mostRedirects; redirects++) {
    const response = await send(url, headers, signal);
    const { location } = response.headers;
    if (![301, 302, 303, 307, 308].includes(response.statusCode ?? 0) || !location) return response;
    response.destroy();
    const next = new URL(location, url);
    if (next.protocol !== 'https:' && next.protocol !== url.protocol)
      throw new Error(`it redirects from ${url.protocol}// to ${next.protocol}//`);
    if (next.origin !== url.origin) headers = {};
    url = next;
  }
  throw new Error(`it redirects more than ${mostRedirects} times`);
}

export function hasWholeBody({ statusCode }: IncomingMessage): boolean {
  return statusCode === 200 || statusCode === 203;
}

export function statusErrorOf(
  { statusCode = 0, headers }: IncomingMessage,
  detail?: string,
): StoreStatusError {
  return new StoreStatusError(statusCode, detail, { retryAfter: headers['retry-after'] });
}

function send(url: URL, headers: RequestHeaders, signal: AbortSignal): Promise<IncomingMessage> {
  const request = url.protocol === 'https:' ? secureRequest : plainRequest;
  return new Promise((resolve, reject) => {
    request(url, { headers: { 'user-agent': 'sluice', ...headers }, signal }, resolve)
      .on('error', reject)
      .end();
  });
}
