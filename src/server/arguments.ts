import type { IncomingMessage } from 'node:http';
import { messageOf, SluiceError } from '../base/errors.ts';
import { isDeeperThan } from '../catalog/resolver.ts';
import type { Request } from '../catalog/request.ts';
import { isRecord } from '../base/values/result.ts';
import { HttpError, hungUpError } from './http-error.ts';
import type { ServerLimits } from './limits.ts';

const utf8 = new TextDecoder('utf-8', { fatal: true });

/** Reads the JSON body, and lets the query string override it. Of a repeated parameter, the first counts. */
export async function readArguments(
  request: IncomingMessage,
  query: Readonly<Record<string, string>>,
  limits: ServerLimits,
): Promise<Pick<Request, 'args' | 'spelledArgs'>> {
  const { 'content-length': length = '0', 'transfer-encoding': encoding } = request.headers;
  if (Number(length) > limits.bodyBytes) throw tooLarge(limits);
  const body = length === '0' && !encoding ? {} : parseBody(await readBody(request, limits), limits);
  return { args: { ...body, ...query }, spelledArgs: Object.keys(query) };
}

async function readBody(request: IncomingMessage, limits: ServerLimits): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  try {
    // Leaving the loop must not close the connection, which has yet to carry the error.
    for await (const chunk of request.iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>) {
      size += chunk.length;
      if (size > limits.bodyBytes) break;
      chunks.push(chunk);
    }
  } catch {
    throw hungUpError();
  }
  if (size > limits.bodyBytes) throw tooLarge(limits);
  return Buffer.concat(chunks);
}

/** Parses the body as JSON whatever its Content-Type, since `curl -d` labels JSON as a form. */
function parseBody(bytes: Buffer, { nesting }: ServerLimits): Readonly<Record<string, unknown>> {
  let body: unknown;
  try {
    body = JSON.parse(utf8.decode(bytes).trim() || '{}') ?? {};
  } catch (error) {
    throw new SluiceError('request', `the body is not JSON: ${messageOf(error)}`);
  }
  if (!isRecord(body)) throw new SluiceError('request', 'the body must be a JSON object of arguments');
  if (isDeeperThan(body, nesting))
    throw new SluiceError('limit', `the body is nested past the limit of ${nesting} lists and objects`);
  return body;
}

function tooLarge({ bodyBytes }: ServerLimits): HttpError {
  return new HttpError(413, 'limit', `the body exceeds the limit of ${bodyBytes} bytes`);
}
