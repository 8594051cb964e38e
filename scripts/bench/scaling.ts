// Ten times the tests, the suites, the fixture rows and the result rows, as whole processes.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { printRatio } from './measure.ts';
import { fixtureSuite, metricsSuite, ordersCsv, resultSuite } from './suites/generate.ts';
import { inTurns, scratchFolder, sluiceTest } from './suites/processes.ts';

type Files = Readonly<Record<string, string>>;

const kinds: readonly { what: string; usual: number; files: (size: number) => Files }[] = [
  { what: 'tests', usual: 2000, files: (size) => ({ 'a.yaml': metricsSuite('duckdb', size) }) },
  {
    what: 'suites',
    usual: 20,
    files: (size) =>
      Object.fromEntries(
        Array.from({ length: size }, (_, index) => [
          `${index}.yaml`,
          metricsSuite('duckdb', 10, { first: index * 10 }),
        ]),
      ),
  },
  {
    what: 'fixture rows',
    usual: 50_000,
    files: (size) => ({ 'a.yaml': fixtureSuite, 'orders.csv': ordersCsv(size) }),
  },
  { what: 'result rows', usual: 10_000, files: (size) => ({ 'a.yaml': resultSuite(size) }) },
];

function prepared(files: Files): string {
  const folder = scratchFolder();
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  sluiceTest([folder, '--update']);
  return folder;
}

for (const { what, usual, files } of kinds) {
  const [small, large] = [prepared(files(usual)), prepared(files(usual * 10))];
  const { once, tenfold } = inTurns(3, {
    once: () => sluiceTest([small], { weigh: true }),
    tenfold: () => sluiceTest([large], { weigh: true }),
  });
  const title = `${(usual * 10).toLocaleString('en-US')} ${what} / ${usual.toLocaleString('en-US')}`;
  const seconds = `${tenfold.seconds.toFixed(1)} s, ${once.seconds.toFixed(1)} s`;
  const megabytes = `${tenfold.megabytes.toFixed(0)} MB, ${once.megabytes.toFixed(0)} MB`;
  printRatio(`${title}, time`, tenfold.seconds / once.seconds, { atMost: 10 }, seconds);
  printRatio(`${title}, memory`, tenfold.megabytes / once.megabytes, { atMost: 10 }, megabytes);
}
