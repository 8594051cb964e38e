import { inspect } from 'node:util';
import { expect, test, vi } from 'vitest';
import { engines } from '../models/project.ts';
import { closedPort, type Fault } from './front.ts';
import {
  bucketOf,
  connector,
  failureOf,
  numbersCsv,
  openProject,
  watchCopies,
  type StoreSubject,
} from './subject.ts';

/** The part of the contract in which things go wrong. */
export function failsClearly(subject: StoreSubject): void {
  const files = { 'a.csv': numbersCsv(20_000) };
  const count = (root: string) => `SELECT count(*) FROM '${root}a.csv'`;

  test('a missing file is named, with its connector', async () => {
    const { root, project } = await bucketOf(subject, {});
    const { rows } = await project({ 'models/m.yaml': { connector: 'lake', path: `${root}a.csv` } });
    await expect(rows('FROM m')).rejects.toMatchObject({
      message: expect.stringMatching(
        /^model "m": the connector "lake" .* cannot read \S+a\.csv: 404 Not Found/,
      ),
      place: { path: 'models/m.yaml', line: 3 },
    });
  });

  test('wrong credentials are refused at once, and not shown', async () => {
    const secret = 'd3Jvbmctc2VjcmV0';
    const { root, front, project } = await bucketOf(subject, files);
    const { rows, glob } = await project({}, subject.wrongSettings(front.port, secret));
    const error = await failureOf(rows(count(root)));
    expect(error).toMatchObject({
      kind: 'unavailable',
      message: expect.stringMatching(/^the connector "lake"/),
    });
    expect(error.message).toMatch(subject.refusal);
    expect(front.requests).toHaveLength(1);
    const listing = await failureOf(glob({ path: `${root}*.csv` }));
    expect(listing.message).toMatch(/^the connector "lake" .* cannot list/);
    expect(inspect([error, listing], { depth: null })).not.toContain(secret);
  });

  test('a closed port is named as the cause', async () => {
    const port = await closedPort();
    const lake = connector(subject.driver, { ...subject.settings(port), max_attempts: 1 });
    const { rows, glob } = await openProject({ 'connectors/lake.yaml': lake });
    const root = subject.root('bucket', port);
    await expect(rows(count(root))).rejects.toThrow(/^the connector "lake" .*ECONNREFUSED/);
    await expect(glob({ path: `${root}*.csv` })).rejects.toThrow(/^the connector "lake" .*ECONNREFUSED/);
  });

  test('a busy server and a dropped connection are tried again', async () => {
    const { root, front, project } = await bucketOf(subject, files);
    const { values } = await project();
    await values(count(root));
    front.faults.push('busy', 'cut');
    expect(await values(count(root))).toEqual([20_000]);
    expect(front.faults).toEqual([]);
  });

  test.each<[Fault, RegExp]>([
    ['busy', /503 Service Unavailable/],
    ['cut', /the connection was lost/],
    ['silent', /timed out: the server sent nothing for 0.3 s/],
    ['stall', /timed out: the server sent nothing for 0.3 s/],
  ])('a server that is always %s fails the read, which leaves no copy', async (fault, cause) => {
    const copies = watchCopies();
    const { root, front, project } = await bucketOf(subject, files);
    const waits = fault === 'silent' || fault === 'stall';
    const { values } = await project({}, { max_attempts: 2, ...(waits && { request_timeout: '300ms' }) });
    // A sign-in passes first, where there is one.
    if (!waits) await values(count(root));
    front.faults.push(...Array<Fault>(10).fill(fault));
    const { message, kind } = await failureOf(values(count(root)));
    expect([kind, message]).toEqual([
      'unavailable',
      expect.stringMatching(/^the connector "lake" .* cannot read/),
    ]);
    expect(message).toMatch(cause);
    if (!waits) expect(front.faults).toHaveLength(8);
    expect(copies()).toEqual([]);
    front.faults.length = 0;
    await vi.waitFor(async () => expect(await values(count(root))).toEqual([20_000]), 30_000);
  });

  test.each(['cancelled', 'closed'])('a transfer stops when it is %s', async (how) => {
    const copies = watchCopies();
    const { root, front, project } = await bucketOf(subject, files);
    const { runtime, values } = await project();
    await values(count(root));
    front.faults.push('stall');
    const controller = new AbortController();
    const request = { resolver: 'sql', properties: { sql: count(root) }, signal: controller.signal };
    const failure = failureOf(runtime.resolve(request));
    await vi.waitUntil(() => front.faults.length === 0, 30_000);
    await (how === 'closed' ? runtime.close() : controller.abort());
    expect((await failure).kind).toBe('aborted');
    await vi.waitUntil(() => copies().length === 0, 30_000);
  });

  test.each(engines)('a transfer that breaks leaves the old table on %s', async (olap) => {
    const { root, front, project } = await bucketOf(subject, files);
    const model = { connector: 'lake', path: `${root}a.csv` };
    const { runtime, values } = await project({ 'models/m.yaml': model }, { max_attempts: 1 }, { olap });
    await values('SELECT count(*) FROM m');
    front.faults.push('cut');
    await expect(runtime.refresh({ models: ['m'], full: true })).rejects.toThrow(
      /"lake".*connection was lost/,
    );
    expect(await values('SELECT count(*) FROM m')).toEqual([20_000]);
  });
}
