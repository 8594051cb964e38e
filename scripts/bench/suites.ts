// A suite of 2,000 metrics tests, as whole processes: beside a bare script, with -t, and with --update.
import { ok } from 'node:assert';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { concurrency } from '../../harness/run/options.ts';
import { metricsSuite, withStaleResults, type Engine } from './suites/generate.ts';
import { besideThis, compareTimes, inTurns, node, scratchFolder, sluiceTest } from './suites/processes.ts';
import { writeStatements } from './suites/statements.ts';

const tests = 2000;
const folder = scratchFolder();
writeFileSync(join(folder, 'empty.test.js'), "test('empty', () => {});\n");
const emptyVitest = [
  besideThis('../../../node_modules/vitest/vitest.mjs'),
  'run',
  '--globals',
  '--root',
  folder,
];

for (const engine of ['duckdb', 'clickhouse'] satisfies Engine[]) {
  const suite = join(folder, `${engine}.yaml`);
  const blank = metricsSuite(engine, tests);
  writeFileSync(suite, blank);
  sluiceTest([suite, '--update']);
  const golden = readFileSync(suite, 'utf8');
  const bare = [besideThis('bare.mjs'), await writeStatements(suite, engine)];

  const update = (from: string) => () => {
    writeFileSync(suite, from);
    const cost = sluiceTest([suite, '--update']);
    ok(readFileSync(suite, 'utf8') === golden, 'an update must end in the same suite');
    return cost;
  };
  const long = inTurns(3, {
    serial: () => node(bare),
    overlapping: () => node([...bare, String(concurrency)]),
    plain: () => sluiceTest([suite]),
    missing: update(blank),
    stale: update(withStaleResults(golden)),
  });
  const short = inTurns(7, {
    one: () => sluiceTest([suite, '-t', 'test_1000 ']),
    empty: () => node(emptyVitest),
  });
  compareTimes(`2,000 tests on ${engine} / a bare script, one query at a time`, long.plain, long.serial, 1.5);
  compareTimes(`the same / a bare script, ${concurrency} queries at a time`, long.plain, long.overlapping);
  compareTimes(`one of them on ${engine} / an empty Vitest test`, short.one, short.empty, 2);
  compareTimes(
    `--update of 2,000 missing results on ${engine} / the plain run`,
    long.missing,
    long.plain,
    1.3,
  );
  compareTimes(`--update of 2,000 wrong results on ${engine} / the plain run`, long.stale, long.plain, 1.3);
}
