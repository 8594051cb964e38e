// Replies go straight to Node's response. Hono's own are fast only where its adapter may replace the global
// Response, which the cloud SDKs in this process use too.
import type { OutgoingHttpHeaders, ServerResponse } from 'node:http';
import { formatPlace, SluiceError } from '../base/errors.ts';
import { httpStatusOf, publicMessage } from './http-error.ts';

/** One caller's rows must not reach another through a cache, nor be read as a page or a script. */
export const safeHeaders = { 'cache-control': 'no-store', 'x-content-type-options': 'nosniff' };

const headersOfStatus: Partial<Record<number, OutgoingHttpHeaders>> = {
  401: { 'www-authenticate': 'Bearer' },
  503: { 'retry-after': '1' },
};

export function sendJson(response: ServerResponse, status: number, json: string): void {
  response.writeHead(status, {
    'content-type': 'application/json',
    'content-length': Buffer.byteLength(json),
    ...safeHeaders,
    ...headersOfStatus[status],
  });
  response.end(json);
}

export function sendError(response: ServerResponse, error: unknown, isLocal: boolean): void {
  // Half a file must not pass for a whole one, so its connection is cut.
  if (response.headersSent) return void response.destroy();
  const at = error instanceof SluiceError && error.place ? formatPlace(error.place) : undefined;
  sendJson(response, httpStatusOf(error), JSON.stringify({ error: publicMessage(error, isLocal), at }));
}
