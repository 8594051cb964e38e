import { randomBytes, randomUUID } from 'node:crypto';
import { link, mkdir, readFile, rm, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { errors, jwtVerify, SignJWT } from 'jose';
import { messageOf, SluiceError } from '../base/errors.ts';
import type { Claims } from '../security/claims.ts';
import type { Clock } from '../time/clock.ts';
import { isRecord } from '../base/values/result.ts';
import { HttpError } from './http-error.ts';

const algorithm = 'HS256';
const keyPath = 'tmp/sluice/token.key';
const shortestKey = 32;
const maxRemembered = 1000;

/** The secret that signs a project's tokens: the one given, or else the project's own, made on first use. */
export async function tokenKey(folder: string, secret?: string): Promise<Uint8Array> {
  const key = Buffer.from(secret ?? (await storedSecret(join(folder, keyPath))));
  if (key.length >= shortestKey) return key;
  const source = secret === undefined ? keyPath : 'SLUICE_TOKEN_SECRET';
  throw new SluiceError('request', `${source} must hold at least ${shortestKey} bytes`);
}

async function storedSecret(path: string): Promise<string> {
  const unless = (code: string) => (error: NodeJS.ErrnoException) => {
    if (error.code !== code) throw error;
  };
  try {
    const stored = await readFile(path, 'utf8').catch(unless('ENOENT'));
    if (stored !== undefined) return stored.trim();
    // The key is written aside and then linked into place, so that two processes which start together agree on it.
    const draft = `${path}.${randomUUID()}`;
    await mkdir(dirname(path), { recursive: true });
    await writeFile(draft, `${randomBytes(32).toString('hex')}\n`, { mode: 0o600 });
    await link(draft, path)
      .catch(unless('EEXIST'))
      .finally(() => rm(draft));
    return (await readFile(path, 'utf8')).trim();
  } catch (error) {
    const message = `cannot use ${keyPath}: ${messageOf(error)}; SLUICE_TOKEN_SECRET can stand in for it`;
    throw new SluiceError('unavailable', message, { cause: error });
  }
}

export function signToken(
  key: Uint8Array,
  attributes: Readonly<Record<string, unknown>>,
  expiresAt: number,
): Promise<string> {
  return new SignJWT({ attr: attributes })
    .setProtectedHeader({ alg: algorithm, typ: 'JWT' })
    .setExpirationTime(Math.ceil(expiresAt / 1000))
    .sign(key);
}

/** Gives the claims of an Authorization header, or throws a 401. */
export type Authenticate = (header: string | undefined) => Promise<Claims>;

export function authenticator(key: Uint8Array, clock: Clock, required: boolean): Authenticate {
  // Verified tokens are remembered, because a signature is checked on a thread where it waits behind queries.
  const remembered = new Map<string, Verified>();
  return async (header) => {
    if (header === undefined && !required) return {};
    if (header === undefined) throw unauthorized('this server needs a token; `sluice token` makes one');
    const known = remembered.get(header);
    if (known && clock.now() < known.expiresAt) return known.claims;

    const verified = await verify(header, key, clock.now());
    if (remembered.size >= maxRemembered) remembered.clear();
    remembered.set(header, verified);
    return verified.claims;
  };
}

interface Verified {
  readonly claims: Claims;
  readonly expiresAt: number;
}

async function verify(header: string, key: Uint8Array, now: number): Promise<Verified> {
  const token = /^Bearer +(\S+)$/i.exec(header)?.[1];
  if (token === undefined) throw unauthorized('the Authorization header must be "Bearer <token>"');
  const options = { algorithms: [algorithm], requiredClaims: ['exp'], currentDate: new Date(now) };
  const { payload } = await jwtVerify(token, key, options).catch((error: unknown) => {
    if (error instanceof errors.JWTExpired) throw unauthorized('the token has expired');
    if (error instanceof errors.JWTClaimValidationFailed) throw unauthorized(`the token: ${error.message}`);
    throw unauthorized(`the token is not a JWT signed with this project's key (${algorithm})`);
  });
  const { attr: attributes = {}, exp = 0 } = payload;
  if (!isRecord(attributes)) throw unauthorized('the token: "attr" must be an object');
  return { claims: { attributes }, expiresAt: exp * 1000 };
}

function unauthorized(message: string): HttpError {
  return new HttpError(401, 'denied', message);
}
