// What every database's driver must do. A driver's test file calls `keepsTheContract` with its server.
import { inspect } from 'node:util';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import type { RuntimeEvent } from '../../src/base/events.ts';
import type { Row, RowStream } from '../../src/base/values/result.ts';
import { feedsProjects } from './project-contract.ts';
import { startRelay } from './relay.ts';
import { openSource, type DatabaseSubject } from './subject.ts';

const many = 45_000;

export async function drain({ batches }: RowStream): Promise<Row[]> {
  const all: (readonly Row[])[] = [];
  for await (const batch of batches) all.push(batch);
  return all.flat();
}

/** Reports a mismatch in one line, because a diff of so many rows would take a minute. */
function expectNumbers(rows: readonly Row[], count: number): void {
  expect({ count: rows.length, firstWrong: rows.findIndex(([n], at) => n !== at) }).toEqual({
    count,
    firstWrong: -1,
  });
}

export function keepsTheContract(subject: DatabaseSubject): void {
  describe('rows', () => givesRows(subject));
  describe('failures', () => fails(subject));
  if (subject.sql.slow) describe('cancelling', () => cancels(subject, subject.sql.slow!));
  if (subject.network) describe('the network', () => copesWithTheNetwork(subject, subject.network!));
  describe('in a project', () => feedsProjects(subject));
}

function givesRows(subject: DatabaseSubject): void {
  const { sql, typed } = subject;
  const open = () => openSource(subject.driver, subject.settings());

  test('every type keeps its exact value, and holds NULL', async () => {
    const source = await open();
    const stream = await source.stream(sql.typed);
    for (const { columns, rows } of [
      await source.query(sql.typed),
      { ...stream, rows: await drain(stream) },
    ]) {
      const found = columns.map(({ name, type }, at) => [name, [type.kind, ...rows.map((row) => row[at])]]);
      const wanted = Object.entries(typed).map(([name, [kind, value, none = null]]) => [
        name,
        [kind, value, none],
      ]);
      expect(Object.fromEntries(found)).toStrictEqual(Object.fromEntries(wanted));
    }
  });

  test('no rows still have their columns', async () => {
    const source = await open();
    const columns = [{ name: 'n', type: expect.objectContaining({ kind: 'integer' }) }];
    expect(await source.query(sql.numbers(0))).toEqual({ columns, rows: [] });
    const stream = await source.stream(sql.numbers(0));
    expect([stream.columns, await drain(stream)]).toEqual([columns, []]);
  });

  test.each([10_000, many])('%i rows come whole and in order', async (count) => {
    const source = await open();
    expectNumbers((await source.query(sql.numbers(count))).rows, count);
    expectNumbers(await drain(await source.stream(sql.numbers(count))), count);
  });

  test('reading may stop early, more often than a pool has connections', async () => {
    const source = await open();
    for (let time = 0; time < 12; time++) {
      expectNumbers((await source.query(sql.numbers(5000), { maxRows: 3 })).rows, 3);
    }
    for await (const batch of (await source.stream(sql.numbers(many))).batches) {
      expect(batch.length).toBeLessThan(many);
      break;
    }
    expectNumbers((await source.query(sql.numbers(2))).rows, 2);
  });

  test('queries may overlap', async () => {
    const source = await open();
    const results = await Promise.all(
      Array.from({ length: 14 }, (_, count) => source.query(sql.numbers(count))),
    );
    results.forEach(({ rows }, count) => expectNumbers(rows, count));
  });

  test("a parameter's text stays text", async () => {
    const text = `it's "a\\b" -- :other ? $1 {{projectId}} é😀`;
    const result = await (await open()).query('SELECT :word AS word', { parameters: { word: text } });
    expect(result.rows).toEqual([[text]]);
  });

  test('the observer is told each statement', async () => {
    const events: RuntimeEvent[] = [];
    await (await open()).query(sql.numbers(1), { observer: (event) => events.push(event) });
    expect(events).toEqual([{ type: 'statement', connector: 'source', sql: sql.numbers(1) }]);
  });
}

function fails(subject: DatabaseSubject): void {
  const { sql } = subject;
  const open = () => openSource(subject.driver, subject.settings());

  test("a bad query gives the database's message, and spoils nothing", async () => {
    const source = await open();
    const refusal = { kind: 'query', message: expect.stringMatching(/missing/i) };
    await expect(source.query(sql.bad)).rejects.toMatchObject(refusal);
    await expect(source.stream(sql.bad).then(drain)).rejects.toMatchObject(refusal);
    expectNumbers((await source.query(sql.numbers(2))).rows, 2);
  });

  test.each(['DELETE FROM t', 'WITH a AS (SELECT 1) DELETE FROM t', 'SELECT 1; DROP TABLE t'])(
    'refuses %s',
    async (statement) => {
      await expect((await open()).query(statement)).rejects.toMatchObject({ kind: 'query' });
    },
  );

  if (!sql.breaking) return;
  test('a failure half-way is an error, not a short result', async () => {
    await expect((await open()).stream(sql.breaking!).then(drain)).rejects.toMatchObject({
      name: 'SluiceError',
    });
  });
}

function cancels(subject: DatabaseSubject, slow: string): void {
  const open = () => openSource(subject.driver, subject.settings());
  const untilRunning = async (count: number) => {
    if (subject.running) await vi.waitFor(async () => expect(await subject.running!()).toBe(count), 20_000);
  };

  test('a timeout stops the query, on the server too', async () => {
    const source = await open();
    const controller = new AbortController();
    const outcome = source.query(slow, { signal: controller.signal }).catch((error) => error);
    await untilRunning(1);
    controller.abort(new DOMException('', 'TimeoutError'));
    expect(await outcome).toMatchObject({ kind: 'aborted', message: 'the query timed out' });
    await untilRunning(0);
    expectNumbers((await source.query(subject.sql.numbers(2))).rows, 2);
  });

  test('closing stops what is under way', async () => {
    const source = await open();
    const outcome = source.query(slow).catch((error) => error);
    await untilRunning(1);
    await source.close();
    expect(await outcome).toMatchObject({ kind: 'aborted' });
    await untilRunning(0);
  });

  test('a stream that is cancelled between batches does not pass for complete', async () => {
    const controller = new AbortController();
    const stream = await (await open()).stream(subject.sql.numbers(many), { signal: controller.signal });
    const read = async () => {
      for await (const _ of stream.batches) controller.abort();
    };
    await expect(read()).rejects.toMatchObject({ kind: 'aborted' });
  });
}

function copesWithTheNetwork(
  subject: DatabaseSubject,
  network: NonNullable<DatabaseSubject['network']>,
): void {
  const { driver, sql } = subject;
  const throughRelay = async () => {
    const relay = await startRelay(network.port());
    onTestFinished(() => relay.close());
    return { relay, source: await openSource(driver, subject.settings(relay.port)) };
  };
  const unavailable = (cause: RegExp) => ({
    kind: 'unavailable',
    message: expect.stringMatching(new RegExp(`^the connector "source" .*(${cause.source})`, 's')),
  });

  test('wrong credentials name the connector and the cause, and are not shown', async () => {
    const source = await openSource(driver, network.wrongSettings('hunter2-hunter2'));
    const error = await source.query(sql.numbers(1)).catch((error) => error);
    expect(error).toMatchObject(unavailable(network.refusal));
    expect(inspect(error, { depth: null })).not.toContain('hunter2');
  });

  test('a host that does not answer names the connector and the cause', async () => {
    const { relay, source } = await throughRelay();
    relay.close();
    await expect(source.query(sql.numbers(1))).rejects.toMatchObject(unavailable(/Connection refused/));
  });

  test('with no settings it connects to nothing, and says what to set', async () => {
    await expect((await openSource(driver, {})).query('SELECT 1')).rejects.toMatchObject(
      unavailable(/set `/),
    );
  });

  test(`a dropped connection ${network.resumes ? 'is taken up again' : 'is an error'}`, async () => {
    const { relay, source } = await throughRelay();
    relay.cutAtBytes = 300_000;
    const reading = source.stream(sql.numbers(many)).then(drain);
    if (network.resumes) expectNumbers(await reading, many);
    else await expect(reading).rejects.toMatchObject(unavailable(/./));
    expect(relay.cutAtBytes).toBe(Infinity);
    expectNumbers((await source.query(sql.numbers(2))).rows, 2);
  });

  test('a reader that pauses holds the server back', async () => {
    const { relay, source } = await throughRelay();
    const count = 5_000_000;
    for await (const _ of (await source.stream(sql.numbers(count))).batches) {
      let before;
      do {
        before = relay.bytesReceived;
        await new Promise((resolve) => setTimeout(resolve, 300));
      } while (relay.bytesReceived > before);
      break;
    }
    // No protocol sends a row in under ten bytes. The rest is room for the sockets' buffers.
    expect(relay.bytesReceived).toBeLessThan(count * 5);
  });
}
