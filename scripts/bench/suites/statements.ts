import { ok } from 'node:assert';
import { writeFileSync } from 'node:fs';
import { runEach } from '../../../harness/run/suite-run.ts';
import { readSuite } from '../../../harness/suite/read-suite.ts';
import { ordersSelect, type Engine } from './generate.ts';

/** Writes the statement that answers each test of a suite to a file for `bare.mjs`, and returns its path. */
export async function writeStatements(suitePath: string, engine: Engine): Promise<string> {
  const suite = await readSuite(suitePath);
  const statements: string[] = [];
  await runEach(suite, suite.cases, {}, ({ steps }) => {
    const last = steps[0]?.events.findLast((event) => event.type === 'statement');
    if (last) statements.push(last.sql);
  });
  ok(new Set(statements).size === suite.cases.length, 'the tests must be distinct');
  const path = `${suitePath}.json`;
  writeFileSync(path, JSON.stringify({ engine, orders: ordersSelect(engine, 100_000), statements }));
  return path;
}
