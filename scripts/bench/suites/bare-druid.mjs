// Loads a table on a Druid with no login, sends the statements one after another, and drops the table.
import { randomUUID } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';

const { druid, task, statements } = JSON.parse(readFileSync(process.argv[2], 'utf8'));

async function call(method, url, body) {
  const headers = { 'content-type': 'application/json' };
  const response = await fetch(url, { method, headers, body: body && JSON.stringify(body) });
  if (!response.ok) throw new Error(await response.text());
  return response.json();
}
const sql = (query) => call('POST', `${druid}/druid/v2/sql`, { query });

const table = `sluice_${randomUUID().replaceAll('-', '')}`;
const [{ server }] = await sql("SELECT server FROM sys.servers WHERE server_type = 'coordinator'");
task.spec.dataSchema.dataSource = table;
await call('POST', `http://${server}/druid/indexer/v1/task`, task);
const deadline = performance.now() + 120_000;
while ((await sql(`SELECT 1 FROM INFORMATION_SCHEMA.TABLES WHERE TABLE_NAME = '${table}'`)).length === 0) {
  if (performance.now() > deadline) throw new Error('the table did not load');
  await sleep(50);
}
for (const statement of statements) await sql(statement.replaceAll('FROM "orders"', `FROM "${table}"`));
await call('DELETE', `http://${server}/druid/coordinator/v1/datasources/${table}`);
