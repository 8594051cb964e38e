// A suite of 2,000 metrics tests, as whole processes: beside a bare script, with -t, and with --update.
import { ok } from 'node:assert';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { runEach } from '../../harness/run/suite-run.ts';
import { readSuite } from '../../harness/suite/read-suite.ts';
import { printRatio } from './measure.ts';
import { metricsSuite, ordersSelect, withStaleResults, type Engine } from './suites/generate.ts';
import { besideThis, inTurns, node, scratchFolder, sluiceTest, type Cost } from './suites/processes.ts';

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

/** The statement that answers each test. */
async function statementsOf(path: string): Promise<string[]> {
  const suite = await readSuite(path);
  const statements: string[] = [];
  await runEach(suite, suite.cases, {}, ({ steps }) => {
    const last = steps[0]?.events.findLast((event) => event.type === 'statement');
    if (last) statements.push(last.sql);
  });
  return statements;
}

function compareTimes(title: string, work: Cost, beside: Cost, atMost: number): void {
  const detail = `${work.seconds.toFixed(2)} s, ${beside.seconds.toFixed(2)} s`;
  printRatio(title, work.seconds / beside.seconds, { atMost }, detail);
}

for (const engine of ['duckdb', 'clickhouse'] satisfies Engine[]) {
  const [suite, plan] = [join(folder, `${engine}.yaml`), join(folder, `${engine}.json`)];
  const blank = metricsSuite(engine, tests);
  writeFileSync(suite, blank);
  sluiceTest([suite, '--update']);
  const golden = readFileSync(suite, 'utf8');
  const statements = await statementsOf(suite);
  ok(new Set(statements).size === tests, 'the tests must be distinct');
  writeFileSync(plan, JSON.stringify({ engine, orders: ordersSelect(engine, 100_000), statements }));

  const update = (from: string) => () => {
    writeFileSync(suite, from);
    const cost = sluiceTest([suite, '--update']);
    ok(readFileSync(suite, 'utf8') === golden, 'an update must end in the same suite');
    return cost;
  };
  const long = inTurns(3, {
    bare: () => node([besideThis('bare.mjs'), plan]),
    plain: () => sluiceTest([suite]),
    missing: update(blank),
    stale: update(withStaleResults(golden)),
  });
  const short = inTurns(7, {
    one: () => sluiceTest([suite, '-t', 'test_1000 ']),
    empty: () => node(emptyVitest),
  });
  compareTimes(`2,000 tests on ${engine} / a bare script`, long.plain, long.bare, 1.5);
  compareTimes(`one of them on ${engine} / an empty Vitest test`, short.one, short.empty, 2);
  compareTimes(
    `--update of 2,000 missing results on ${engine} / the plain run`,
    long.missing,
    long.plain,
    1.3,
  );
  compareTimes(`--update of 2,000 wrong results on ${engine} / the plain run`, long.stale, long.plain, 1.3);
}
