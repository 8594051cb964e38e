import type { IncomingMessage } from 'node:http';
import { isRecord } from '../../../base/values/result.ts';
import { textSetting } from '../../driver.ts';
import type { Redaction } from '../../redaction.ts';
import type { ObjectAddress, StoreVendor } from '../vendor.ts';
import { httpGet, hasWholeBody, statusErrorOf, type RequestHeaders } from './get.ts';

const secretHeader = /auth|key|token|secret|cookie|password|signature/;

export const https: StoreVendor = {
  title: 'HTTPS',
  modelSettings: ['headers'],
  example: 'https://host/file.csv',

  locate(uri) {
    if (!/^https?:\/\//i.test(uri) || !URL.canParse(uri)) return undefined;
    const { origin, host, pathname } = new URL(uri);
    return { uri, root: `${origin}/`, bucket: host, key: pathname.slice(1) };
  },

  async client({ redaction }, layers) {
    const headers = Object.fromEntries(layers.flatMap((layer) => headersIn(layer.headers, redaction)));
    return {
      // This sends a GET, because a signed URL is not valid for HEAD.
      async describe(address, signal) {
        const response = await open(address, headers, signal);
        response.destroy();
        const { 'content-length': size, 'last-modified': date = '' } = response.headers;
        return { size: Number(size ?? 0), updatedOn: Date.parse(date) || 0 };
      },
      async read(address, signal) {
        const stream = await open(address, headers, signal);
        return { stream, encoding: stream.headers['content-encoding'] };
      },
    };
  },
};

/** The body of an error response is not shown, because it may echo the request's secrets. */
async function open(
  { uri }: ObjectAddress,
  headers: RequestHeaders,
  signal: AbortSignal,
): Promise<IncomingMessage> {
  const response = await httpGet(new URL(uri), headers, signal);
  if (hasWholeBody(response)) return response;
  response.destroy();
  throw statusErrorOf(response);
}

function headersIn(given: unknown, redaction: Redaction): [string, string][] {
  if (given == null) return [];
  if (!isRecord(given)) throw new Error('`headers` must be a mapping of name to value');
  return Object.keys(given).map((key) => {
    const [name, value] = [key.toLowerCase(), textSetting(given, key)?.trim() ?? ''];
    if (secretHeader.test(name)) redaction.hide(value.replace(/^(Bearer|Basic|Token) +/i, ''));
    return [name, value];
  });
}
