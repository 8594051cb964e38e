// 100 metrics tests on a running Druid, beside a bare script that loads the same rows and sends the same SQL.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { runEach } from '../../harness/run/suite-run.ts';
import { readSuite } from '../../harness/suite/read-suite.ts';
import { provideDruid } from '../../harness/targets/servers/druid/provide.ts';
import { indexTask } from '../../src/engines/druid/ingestion.ts';
import { printRatio } from './measure.ts';
import { druidSuite } from './suites/generate.ts';
import { besideThis, inTurns, node, scratchFolder, sluiceTest } from './suites/processes.ts';

const druid = await provideDruid({ druid: process.env.SLUICE_DRUID });
const folder = scratchFolder();
const [suitePath, plan] = [join(folder, 'suite.yaml'), join(folder, 'plan.json')];
const orders = Array.from({ length: 8000 }, (_, index) => {
  const placed = new Date(Date.UTC(2024, 0, 1, index)).toISOString();
  return `${placed},c${index % 20},t${index % 7},${index % 97},${index % 89},1\n`;
});
writeFileSync(join(folder, 'orders.csv'), `__time,country,tenant,amount,peak,one\n${orders.join('')}`);
writeFileSync(suitePath, druidSuite(100));
sluiceTest([suitePath, '--druid', druid, '--update']);

const suite = await readSuite(suitePath);
const statements: string[] = [];
await runEach(suite, suite.cases, { druid }, ({ steps }) => {
  for (const event of steps.flatMap(({ events }) => events))
    if (event.type === 'statement') statements.push(event.sql);
});
const rows = suite.cases[0]?.setup.fixtures.orders ?? { columns: [], rows: [] };
writeFileSync(plan, JSON.stringify({ druid, task: indexTask('orders', rows), statements }));

const { bare, command } = inTurns(3, {
  bare: () => node([besideThis('bare-druid.mjs'), plan]),
  command: () => sluiceTest([suitePath, '--druid', druid]),
});
const detail = `${command.seconds.toFixed(2)} s, ${bare.seconds.toFixed(2)} s, ${statements.length} statements`;
printRatio('100 tests on Druid / a bare script', command.seconds / bare.seconds, { atMost: 1.5 }, detail);
