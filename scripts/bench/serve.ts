// Requests a second through `sluice serve`, beside a bare Hono route that runs the same SQL on DuckDB.
// Each server is a process of its own, and they take turns under the same load.
import { deepStrictEqual } from 'node:assert';
import { type ChildProcess, execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { rm, writeFile } from 'node:fs/promises';
import { Agent, get } from 'node:http';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import { DuckDBInstance } from '@duckdb/node-api';
import { serve } from '@hono/node-server';
import { Hono } from 'hono';
import { withDir } from 'tmp-promise';
import pLimit from 'p-limit';
import { signToken, tokenKey } from '../../src/server/tokens.ts';
import { median, printRatio } from './measure.ts';
import { ordersSql, salesView } from './orders.ts';

const script = fileURLToPath(import.meta.url);
const repository = join(script, '../../..');
const build = join(repository, 'tmp', `bench-serve-${process.pid}`);

const [callers, rounds, roundMs] = [16, 9, 700];
const orders = ordersSql(100_000);

const totals = (tenant: string) =>
  `SELECT country, sum(amount) AS revenue FROM orders WHERE tenant = '${tenant}' GROUP BY country ORDER BY country`;
const constant = (tenant: string) => `SELECT '${tenant}' AS tenant`;
const cases = [
  { api: 'totals', title: 'an SQL API over 100,000 rows', sql: totals },
  { api: 'metrics_totals', title: 'the same as Metrics SQL under a row filter', sql: totals },
  { api: 'constant', title: 'an SQL API that reads no table', sql: constant },
];

const files = {
  'orders.sql': orders,
  'sales.yaml': { ...salesView, security: { access: true, row_filter: "tenant = '{{ .user.tenant }}'" } },
  'totals.yaml': { type: 'api', sql: totals('{{ .user.tenant }}') },
  'metrics_totals.yaml': { type: 'api', metrics_sql: 'SELECT country, revenue FROM sales ORDER BY country' },
  'constant.yaml': { type: 'api', sql: constant('{{ .user.tenant }}') },
};

/** No token, template, limit or log. Like Sluice, it has a database file and four connections. */
async function serveBare(folder: string): Promise<void> {
  const instance = await DuckDBInstance.create(join(folder, 'bare.duckdb'));
  const idle = await Promise.all([1, 2, 3, 4].map(() => instance.connect()));
  await idle[0]?.run(`CREATE TABLE orders AS ${orders}`);
  const limit = pLimit(idle.length);
  const app = new Hono();
  for (const { api, sql } of cases) {
    app.get(`/v1/instances/default/api/${api}`, (context) =>
      limit(async () => {
        const connection = idle.pop() ?? (await instance.connect());
        const reader = await connection.runAndReadAll(sql(context.req.query('tenant') ?? ''));
        idle.push(connection);
        return context.json(reader.getRowObjectsJson());
      }),
    );
  }
  serve({ fetch: app.fetch, hostname: '127.0.0.1', port: 0 }, ({ port }) =>
    console.log(`http://127.0.0.1:${port}`),
  );
}

/** Runs Node with these arguments, and gives the address that it prints. */
function start(children: ChildProcess[], ...args: string[]): Promise<string> {
  const child = spawn(process.execPath, args, { stdio: ['ignore', 'pipe', 'inherit'] });
  children.push(child);
  return new Promise((resolve, reject) => {
    child.on('exit', () => reject(new Error(`${args.join(' ')} ended before it listened`)));
    child.stdout.on('data', (chunk: Buffer) => {
      const url = /http:\/\/[\d.:]+/.exec(String(chunk))?.[0];
      if (url) resolve(url);
    });
  });
}

async function compare(folder: string, children: ChildProcess[]): Promise<void> {
  for (const [name, content] of Object.entries(files))
    await writeFile(join(folder, name), typeof content === 'string' ? content : JSON.stringify(content));
  // What ships is measured: tsx slows every closure down.
  execFileSync(process.execPath, ['scripts/build.mjs', build], { cwd: repository });
  const bare = await start(children, ...process.execArgv, script, 'bare', folder);
  const sluice = await start(children, join(build, 'harness/cli/main.js'), 'serve', folder, '--port', '0');
  const key = await tokenKey(folder, process.env.SLUICE_TOKEN_SECRET);
  const tenants = Array.from({ length: callers }, (_, at) => `t${at % 10}`);
  const tokens = await Promise.all(
    tenants.map((tenant) => signToken(key, { tenant }, Date.now() + 3_600_000)),
  );
  const agent = new Agent({ keepAlive: true });

  const ask = (server: string, api: string, caller: number) =>
    new Promise<string>((resolve, reject) => {
      const url = `${server}/v1/instances/default/api/${api}?tenant=${tenants[caller]}`;
      get(url, { agent, headers: { authorization: `Bearer ${tokens[caller]}` } }, (response) => {
        if (response.statusCode === 200) resolve(text(response));
        else reject(new Error(`${url}: status ${response.statusCode}`));
      }).on('error', reject);
    });
  async function rate(server: string, api: string): Promise<number> {
    const begun = performance.now();
    let count = 0;
    await Promise.all(
      tenants.map(async (_, caller) => {
        for (; performance.now() - begun < roundMs; count++) await ask(server, api, caller);
      }),
    );
    return (count * 1000) / (performance.now() - begun);
  }

  for (const { api, title } of cases) {
    // The bare route writes a sum in quotes.
    const answerOf = async (server: string) => (await ask(server, api, 3)).replaceAll('"', '');
    deepStrictEqual(await answerOf(sluice), await answerOf(bare));
    const samples = [];
    for (let round = -2; round < rounds; round++) {
      const sample = { bare: await rate(bare, api), sluice: await rate(sluice, api) };
      if (round >= 0) samples.push(sample);
    }
    const rates = [median(samples.map((each) => each.sluice)), median(samples.map((each) => each.bare))];
    printRatio(
      `requests a second, sluice serve / a bare Hono route: ${title}`,
      median(samples.map((each) => each.sluice / each.bare)),
      { atLeast: 0.7 },
      rates.map((each) => `${each.toFixed(0)}/s`).join(', '),
    );
  }
  agent.destroy();
}

const [role, bareFolder = ''] = process.argv.slice(2);
if (role === 'bare') await serveBare(bareFolder);
else {
  await withDir(
    async ({ path }) => {
      const children: ChildProcess[] = [];
      try {
        await compare(path, children);
      } finally {
        await Promise.all(children.flatMap((child) => (child.kill() ? [once(child, 'exit')] : [])));
        await rm(build, { recursive: true, force: true });
      }
    },
    { unsafeCleanup: true },
  );
}
