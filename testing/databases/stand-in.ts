// What the local stand-ins for the warehouses share. They run no SQL: each knows the contract's few
// queries by their text, and answers in the shapes of its vendor's API reference.
import { once } from 'node:events';
import { createServer, type IncomingHttpHeaders } from 'node:http';
import type { AddressInfo } from 'node:net';
import { buffer } from 'node:stream/consumers';
import { gunzipSync } from 'node:zlib';
import { afterAll, beforeAll } from 'vitest';
import type { DatabaseSubject } from './subject.ts';

export const scriptedSql = {
  typed: 'SELECT * FROM typed',
  numbers: (count: number) => `SELECT n FROM numbers WHERE n < ${count}`,
  bad: 'SELECT * FROM missing',
  breaking: 'SELECT n FROM breaking',
  slow: 'SELECT n FROM slow',
} satisfies DatabaseSubject['sql'];

/** How a vendor describes columns and writes cells. */
export interface WireFormat<Meta, Cell> {
  readonly typed: readonly (readonly [Meta, Cell, Cell])[];
  readonly number: readonly [Meta, (n: number) => Cell];
  readonly word: readonly [Meta, (text: string) => Cell];
}

export interface ScriptedQuery<Meta, Cell> {
  readonly id: string;
  readonly columns: readonly Meta[];
  readonly count: number;
  /** Running the first time that it is asked, so that every client has to poll. */
  poll(): 'running' | 'done' | 'failed' | 'cancelled';
  /** Undefined where a `breaking` result ends. */
  rows(from: number, most: number): Cell[][] | undefined;
  cancel(): void;
}

export class ScriptedQueries<Meta, Cell> {
  readonly slow = new Set<string>();
  readonly #all = new Map<string, ScriptedQuery<Meta, Cell>>();
  readonly #wire: WireFormat<Meta, Cell>;

  constructor(wire: WireFormat<Meta, Cell>) {
    this.#wire = wire;
  }

  find(id: string): ScriptedQuery<Meta, Cell> | undefined {
    return this.#all.get(id);
  }

  /** @param word the text of the first parameter */
  start(sql: string, word: string | undefined, id = `run-${this.#all.size}`): ScriptedQuery<Meta, Cell> {
    const { columns, count, row } = this.#table(sql, word);
    const { slow } = this;
    if (sql === scriptedSql.slow) slow.add(id);
    let [polls, isCancelled] = [0, false];
    const run: ScriptedQuery<Meta, Cell> = {
      id,
      columns,
      count,
      poll() {
        if (isCancelled) return 'cancelled';
        if (polls++ === 0 || slow.has(id)) return 'running';
        return sql === scriptedSql.bad ? 'failed' : 'done';
      },
      rows(from, most) {
        if (sql === scriptedSql.breaking && from >= 30_000) return undefined;
        return Array.from({ length: Math.max(0, Math.min(most, count - from)) }, (_, at) => row(from + at));
      },
      cancel() {
        isCancelled = true;
        slow.delete(id);
      },
    };
    this.#all.set(id, run);
    return run;
  }

  #table(sql: string, text: string | undefined) {
    const { typed, number, word } = this.#wire;
    if (text !== undefined) return { columns: [word[0]], count: 1, row: () => [word[1](text)] };
    if (sql === scriptedSql.typed) {
      const row = (at: number) => typed.map(([, value, none]) => (at === 0 ? value : none));
      return { columns: typed.map(([meta]) => meta), count: 2, row };
    }
    const count = Number(/n < (\d+)/.exec(sql)?.[1] ?? 50_000);
    return { columns: [number[0]], count, row: (n: number) => [number[1](n)] };
  }
}

export interface StandInCall {
  readonly url: URL;
  readonly headers: IncomingHttpHeaders;
  readonly text: string;
}

/** A body that is not text is sent as JSON. */
export type StandInReply = readonly [status: number, body: unknown, headers?: Record<string, string>];

/** Serves on loopback while the file's tests run. `next` holds replies that take the place of the next ones. */
export function serveStandIn(answer: (call: StandInCall) => StandInReply | Promise<StandInReply>) {
  const standIn = {
    port: 0,
    calls: [] as StandInCall[],
    next: [] as ((call: StandInCall) => StandInReply | undefined)[],
  };
  const server = createServer((request, response) => {
    const serve = async () => {
      const { headers } = request;
      const bytes = await buffer(request);
      const text = (headers['content-encoding'] === 'gzip' ? gunzipSync(bytes) : bytes).toString();
      const call = { url: new URL(request.url!, `http://${headers.host}`), headers, text };
      standIn.calls.push(call);
      const instead = standIn.next[0]?.(call);
      if (instead) standIn.next.shift();
      const [status, body, more] = instead ?? (await answer(call));
      response.writeHead(status, { 'content-type': 'application/json', ...more });
      response.end(typeof body === 'string' ? body : JSON.stringify(body));
    };
    serve().catch((error) => response.writeHead(418).end(String(error)));
  });
  beforeAll(async () => {
    await once(server.listen(0, '127.0.0.1'), 'listening');
    standIn.port = (server.address() as AddressInfo).port;
  });
  afterAll(() => {
    server.close();
    server.closeAllConnections();
  });
  return standIn;
}
