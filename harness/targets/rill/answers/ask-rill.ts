// Sends one request to Rill, by the route that production would use for it.
import { parse } from 'lossless-json';
import { isRecord, SluiceError, type ErrorKind, type Result } from '../../../../src/base/index.ts';
import { resolverNames, type Request } from '../../../../src/index.ts';
import { enginesOnRill } from '../engines.ts';
import type { RillProcess, RillReply } from '../process/rill-process.ts';
import { resolverOnRill } from '../resolvers.ts';
import { columnsOf, decodeRows, jsonRows, resolverReply } from './decode.ts';

/** Rill's rows, or its refusal. `untyped` is set where Rill did not say what the columns are. */
export type RillOutcome =
  | { readonly result: Result; readonly untyped?: Parameters<typeof decodeRows>[1] }
  | { readonly error: SluiceError };

export async function askResolver(rill: RillProcess, request: Request): Promise<RillOutcome> {
  const { resolver, properties, args = {}, signal } = request;
  const body = { resolver, resolverProperties: properties, resolverArgs: args };
  const reply = await rill.call({
    route: '/query/resolver',
    body,
    attributes: attributesOf(request),
    signal,
  });
  if (reply.status !== 200) {
    const error = refusal(reply);
    if (error.message.startsWith('no resolver found') && resolverNames.includes(resolver))
      throw rill.fault(`Rill ${rill.version} is too old: it has no resolver ${resolver}`);
    return { error };
  }
  const answer = resolverReply.safeParse(reply.json).data;
  if (!answer) throw rill.fault(`Rill ${rill.version} gave an answer that Sluice cannot read`);
  const columns = columnsOf(answer.schema);
  if (resolverOnRill(resolver).givesBytes) {
    const asBytes = columns.map(({ name }) => ({ name, type: { kind: 'bytes' as const } }));
    return { result: { columns, rows: decodeRows(asBytes, answer.data).rows } };
  }
  return { result: decodeRows(columns, answer.data), ...(columns.length === 0 && { untyped: answer.data }) };
}

/**
 * Only the API's own route applies its policy as production does, but that route names no columns. They
 * come from a second request. With `bypassCache` the rows do too, once the first has let the caller in.
 */
export async function askApi(
  rill: RillProcess,
  request: Request,
  bypassCache: boolean,
): Promise<RillOutcome> {
  const { api, args: fixed } = request.properties;
  const reply = await rill.call({
    route: `/api/${encodeURIComponent(String(api))}`,
    body: { ...request.args, ...(isRecord(fixed) ? fixed : {}) },
    attributes: attributesOf(request),
    signal: request.signal,
  });
  if (reply.status !== 200) return { error: refusal(reply) };
  const exact = (digits: string) => (/^-?\d{16,}$/.test(digits) ? BigInt(digits) : Number(digits));
  const data = jsonRows.safeParse(parse(reply.text, null, exact) ?? []).data;
  if (!data) throw rill.fault(`Rill ${rill.version} gave an answer that Sluice cannot read`);

  const typed = await askResolver(rill, request);
  if (bypassCache) return typed;
  if ('error' in typed || typed.untyped) return { result: decodeRows([], data), untyped: data };
  return { result: decodeRows(typed.result.columns, data) };
}

export function attributesOf({ claims }: Request): Readonly<Record<string, unknown>> | undefined {
  return claims?.skipChecks ? undefined : (claims?.attributes ?? {});
}

export function refusal({ status, json, text }: RillReply): SluiceError {
  const said = isRecord(json) ? (json['message'] ?? json['error']) : undefined;
  const message = typeof said === 'string' ? said : `HTTP ${status}: ${text.slice(0, 200)}`;
  const kind = typeof said === 'string' ? kindOf(status, message) : 'unavailable';
  return new SluiceError(kind, message);
}

/** Rill gives most refusals one status, and an API's denial too, so its words have to tell the rest. */
function kindOf(status: number, message: string): ErrorKind {
  if (
    status === 401 ||
    status === 403 ||
    /action not allowed|must be an admin|security policy: /.test(message)
  )
    return 'denied';
  if (status === 404 || message.includes('resource not found')) return 'not_found';
  const isBreakdown =
    /connection refused|connection reset|\bEOF$|deadline exceeded|context canceled|^panic\b/;
  if (status === 499 || status > 501 || isBreakdown.test(message)) return 'unavailable';
  if (Object.values(enginesOnRill).some(({ ownError }) => ownError.test(message))) return 'query';
  if (/\bexceed|\bcap\b/.test(message)) return 'limit';
  return 'request';
}
