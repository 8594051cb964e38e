// What a user of `sluice test` waits for on DuckDB: a small suite, a large one, a rerun, and a large fixture.
import { statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { concurrency } from '../../harness/run/options.ts';
import { printRatio } from './measure.ts';
import { fixtureSuite, metricsSuite, ordersCsv } from './suites/generate.ts';
import { besideThis, compareTimes, inTurns, node, scratchFolder, sluiceTest } from './suites/processes.ts';
import { writeStatements } from './suites/statements.ts';
import { rerunSeconds } from './suites/watch.ts';

const folder = scratchFolder();

function withResults(name: string, text: string): string {
  const path = join(folder, name);
  writeFileSync(path, text);
  sluiceTest([path, '--update', '--connector', 'duckdb']);
  return path;
}

async function besideBareScripts(
  title: string,
  suite: string,
  rounds: number,
  atMost: number,
): Promise<number> {
  const bare = [besideThis('bare.mjs'), await writeStatements(suite, 'duckdb')];
  const { sluice, serial, overlapping } = inTurns(rounds, {
    sluice: () => sluiceTest([suite]),
    serial: () => node(bare),
    overlapping: () => node([...bare, String(concurrency)]),
  });
  compareTimes(`${title} / a bare script, one query at a time`, sluice, serial, atMost);
  compareTimes(`${title} / a bare script, ${concurrency} queries at a time`, sluice, overlapping);
  return sluice.seconds;
}

const small = withResults('small.yaml', metricsSuite('duckdb', 30));
const cold = await besideBareScripts('30 tests', small, 9, 2);
compareTimes(
  'a rerun of them in watch mode / the cold run',
  { seconds: await rerunSeconds(small, 9) },
  { seconds: cold },
  0.3,
);

const large = withResults('large.yaml', metricsSuite('duckdb', 2000, { policy: false }));
await besideBareScripts('2,000 tests with no policy', large, 3, 1.1);

const csv = join(folder, 'orders.csv');
writeFileSync(csv, ordersCsv(1_270_000));
const fixture = [withResults('fixture.yaml', fixtureSuite), '--connector', 'duckdb'];
const { sluice, bare } = inTurns(5, {
  sluice: () => sluiceTest(fixture),
  bare: () => node([besideThis('bare-csv.mjs'), csv]),
});
const title = `a CSV fixture of ${(statSync(csv).size / 1e6).toFixed(0)} MB`;
compareTimes(`${title} / read_csv into a table`, sluice, bare, 5);
printRatio(
  `${title}, in MB of memory`,
  sluiceTest(fixture, { weigh: true }).megabytes,
  { atMost: 600 },
  'the peak',
);
