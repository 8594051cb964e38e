// Snowflake as its Node.js SDK expects it: login, queries that are polled, chunked results and cancelling.
// The cells are those of the SQL API reference, under "Getting the data from the results".
import { setTimeout as sleep } from 'node:timers/promises';
import { ScriptedQueries, serveStandIn, type StandInReply, type ScriptedQuery } from './stand-in.ts';

type Meta = { name: string; type: string; precision?: number; scale?: number };

export const password = 'snowflake-test-password';
const chunkRows = 8000;

const success = (data: object | null, code: string | null = null): StandInReply => [
  200,
  { success: true, code, data },
];
const failure = (code: string, message: string, data: object): StandInReply => [
  200,
  { success: false, code, message, data },
];

export function serveSnowflake(typed: readonly (readonly [Meta, string])[]) {
  const runs = new ScriptedQueries<Meta, string | null>({
    typed: typed.map(([meta, cell]) => [meta, cell, null]),
    number: [{ name: 'n', type: 'fixed', precision: 38, scale: 0 }, String],
    word: [{ name: 'word', type: 'text' }, String],
  });
  let timeFormat = 'HH24:MI:SS';

  async function result(run: ScriptedQuery<Meta, string | null>, origin: string): Promise<StandInReply> {
    const queryId = run.id;
    const state = run.poll();
    if (state === 'running') {
      await sleep(10);
      return success({ queryId, getResultUrl: `/queries/${queryId}/result` }, '333333');
    }
    if (state === 'cancelled')
      return failure('000604', 'SQL execution canceled', { queryId, sqlState: '57014' });
    if (state === 'failed') {
      const message = "SQL compilation error:\nObject 'MISSING' does not exist or not authorized.";
      return failure('002003', message, { queryId, sqlState: '42S02' });
    }
    const chunks = [];
    for (let from = chunkRows; from < run.count; from += chunkRows) {
      chunks.push({
        url: `${origin}/chunks/${queryId}/${from}`,
        rowCount: Math.min(chunkRows, run.count - from),
      });
    }
    const formats = {
      TIME_OUTPUT_FORMAT: timeFormat,
      BINARY_OUTPUT_FORMAT: 'HEX',
      TIMEZONE: 'America/Los_Angeles',
    };
    return success({
      queryId,
      version: 1,
      rowtype: run.columns,
      rowset: run.rows(0, chunkRows),
      chunks,
      total: run.count,
      returned: run.count,
      parameters: Object.entries(formats).map(([name, value]) => ({ name, value })),
    });
  }

  const standIn = serveStandIn(({ url, text }) => {
    const body = text ? JSON.parse(text) : {};
    const [, area, id = '', action] = url.pathname.split('/');
    if (action === 'login-request') {
      if (body.data.PASSWORD !== password && !body.data.TOKEN) {
        return failure('390100', 'Incorrect username or password was specified.', {
          nextAction: 'RETRY_LOGIN',
        });
      }
      const tokens = {
        token: 'session',
        masterToken: 'master',
        validityInSeconds: 3600,
        masterValidityInSeconds: 14_400,
      };
      return success({ ...tokens, sessionId: 1, parameters: [] });
    }
    if (action === 'query-request') {
      timeFormat = /^ALTER SESSION .*TIME_OUTPUT_FORMAT = '(.+?)'/.exec(body.sqlText)?.[1] ?? timeFormat;
      const requestId = url.searchParams.get('requestId')!;
      return result(
        runs.find(requestId) ?? runs.start(body.sqlText, body.bindings?.[1].value, requestId),
        url.origin,
      );
    }
    if (action === 'result') return result(runs.find(id)!, url.origin);
    if (action === 'abort-request') runs.find(body.requestId ?? id)?.cancel();
    if (area !== 'chunks') return success(null);
    const rows = runs.find(id)!.rows(Number(action), chunkRows);
    // A chunk is rows with commas between them, and no brackets around.
    return rows
      ? [200, JSON.stringify(rows).slice(1, -1), { 'content-type': 'text/plain' }]
      : [404, 'NoSuchKey'];
  });
  return { standIn, runs };
}
