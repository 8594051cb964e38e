import { statSync } from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import { SignJWT, UnsecuredJWT } from 'jose';
import { expect, test } from 'vitest';
import { projectFolder } from '../../testing/models/project.ts';
import { systemClock } from '../time/clock.ts';
import { needsToken } from './guards.ts';
import { ok, refusal, serve, sqlApi } from '../../testing/serve.ts';
import { signToken, tokenKey } from './tokens.ts';

const files = { 'me.yaml': sqlApi(`SELECT '{{ default "nobody" .user.name }}' AS name`) };
const bearer = (token) => ({ headers: { authorization: `Bearer ${token}` } });

/** `fetch` keeps Host and the Sec- headers for itself. */
function send(url, headers, method = 'GET') {
  return new Promise((resolve, reject) => {
    request(url, { headers, method }, (response) => resolve(response.resume()))
      .on('error', reject)
      .end();
  });
}

test('a token gives its attributes, and a bad one is never taken for none', async () => {
  const { get, call, as, key } = await serve(files);
  const [soon, ann] = [Date.now() + 60_000, { name: 'ann' }];
  expect(await get('me')).toEqual(ok([{ name: 'nobody' }]));
  expect(await get('me', await as(ann))).toEqual(ok([ann]));

  const jwt = (payload, alg = 'HS256') => new SignJWT(payload).setProtectedHeader({ alg }).sign(key);
  const [header, , signature] = (await signToken(key, ann, soon)).split('.');
  const [, otherPayload] = (await signToken(key, { admin: true }, soon)).split('.');
  const exp = Math.floor(soon / 1000);
  for (const [token, cause] of [
    [await signToken(key, ann, Date.now() - 2000), 'has expired'],
    [await signToken(await tokenKey(projectFolder({})), ann, soon), "this project's key"],
    [new UnsecuredJWT({ attr: ann, exp }).encode(), "this project's key"],
    [`${header}.${otherPayload}.${signature}`, "this project's key"],
    [await jwt({ attr: ann, exp }, 'HS384'), 'HS256'],
    [await jwt({ attr: ann }), '"exp"'],
    [await jwt({ attr: 'ann', exp }), '"attr" must be an object'],
    ['', 'Bearer <token>'],
  ]) {
    expect(await get('me', bearer(token))).toEqual(refusal(401, cause));
  }
  expect((await call('me', bearer('x'))).headers.get('www-authenticate')).toBe('Bearer');
});

test('a token that has been used still expires', async () => {
  let now = Date.UTC(2030, 0, 1);
  const { get, as } = await serve(files, { clock: { ...systemClock, now: () => now } });
  const token = await as({ name: 'ann' }, now + 10_000);
  expect(await get('me', token)).toEqual(ok([{ name: 'ann' }]));
  now += 10_000;
  expect(await get('me', token)).toEqual(refusal(401, 'has expired'));
});

test("a project has one key, which is its owner's alone", async () => {
  const folder = projectFolder({});
  const keys = await Promise.all([1, 2, 3, 4].map(async () => String(await tokenKey(folder))));
  expect(new Set(keys).size).toBe(1);
  expect(statSync(join(folder, 'tmp/sluice/token.key')).mode & 0o777).toBe(0o600);
  await expect(tokenKey(folder, '')).rejects.toThrow('SLUICE_TOKEN_SECRET must hold at least 32 bytes');
});

test('only loopback does without tokens', () => {
  for (const address of ['127.0.0.1', '127.8.0.3', '::1', '::ffff:127.0.0.1'])
    expect(needsToken(address, undefined), address).toBe(false);
  for (const address of ['0.0.0.0', '::', '192.0.2.127', '::ffff:192.0.2.1', '2001:db8::1'])
    expect(needsToken(address, false), address).toBe(true);
});

test('where tokens are required, only health is open, under any host name', async () => {
  const { get, as, urlOf } = await serve(files, { requireToken: true });
  for (const path of ['me', 'openapi', 'absent'])
    expect(await get(path)).toEqual(refusal(401, 'needs a token'));
  expect((await get('/v1/health')).status).toBe(200);
  const { headers } = await as({ name: 'ann' });
  expect(await send(urlOf('me'), { ...headers, host: 'api.example' })).toMatchObject({ statusCode: 200 });
});

test('a web page on another origin cannot call', async () => {
  const { urlOf, server } = await serve(files);
  const { port } = new URL(server.url);
  const statusOf = async (headers, method?) => (await send(urlOf('me'), headers, method)).statusCode;
  for (const headers of [
    { origin: 'https://page.example' },
    { origin: 'null' },
    { origin: 'http://127.0.0.1:1' },
    { 'sec-fetch-site': 'cross-site' },
    { 'sec-fetch-site': 'same-site' },
    { host: `page.example:${port}`, origin: `http://page.example:${port}` },
    { host: `127.0.0.1.page.example:${port}` },
    { host: 'localhost.page.example' },
  ]) {
    for (const method of ['GET', 'POST', 'OPTIONS'])
      expect(await statusOf(headers, method), JSON.stringify(headers)).toBe(403);
  }
  for (const headers of [
    { host: `localhost:${port}` },
    { host: `[::1]:${port}` },
    { 'sec-fetch-site': 'none' },
    { origin: server.url, 'sec-fetch-site': 'same-origin' },
  ]) {
    expect(await statusOf(headers), JSON.stringify(headers)).toBe(200);
  }
});

test('unless its origin is allowed', async () => {
  const origin = 'http://app.example:3000';
  const { urlOf } = await serve(files, { origins: [origin] });
  const page = { origin, 'sec-fetch-site': 'cross-site' };
  expect(await send(urlOf('me'), page, 'OPTIONS')).toMatchObject({
    statusCode: 204,
    headers: {
      'access-control-allow-origin': origin,
      'access-control-allow-headers': 'authorization, content-type',
    },
  });
  for (const path of ['me', 'me?format=csv', 'absent'])
    expect((await send(urlOf(path), page)).headers['access-control-allow-origin']).toBe(origin);
  expect(await send(urlOf('me'), { origin: 'http://app.example:3001' })).toMatchObject({ statusCode: 403 });
});

test("where tokens are required, a build's error is for the log alone", async () => {
  const { get, as, lines } = await serve(
    { 'fees.sql': "-- @materialize: true\nSELECT 'private'::INTEGER", 'all.yaml': sqlApi('FROM fees') },
    { requireToken: true },
  );
  const reply = await get('all', await as({}));
  expect(reply).toEqual(refusal(500, "see the server's log"));
  expect(JSON.stringify(reply)).not.toContain('private');
  expect(lines.filter((line) => /error: fees.sql:\d+: .*private/.test(line))).toHaveLength(1);
});
