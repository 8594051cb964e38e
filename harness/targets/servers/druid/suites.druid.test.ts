// Runs the metrics and security suites of testdata/ on Druid, with each one's time column renamed to `__time`.
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { druidUrl } from '../../../../testing/druid/server.ts';
import { suiteOf } from '../../../../testing/folder.ts';
import { runSuite } from '../../../run/run-suite.ts';

const suites = parse(readFileSync('testing/druid/applicable.yml', 'utf8'));

test.each(Object.entries(suites))('%s', { timeout: 900_000 }, async (name, { time, except = {} }) => {
  const text = readFileSync(`testdata/${name}.yaml`, 'utf8')
    .replace(/^connectors: \[/m, '$&druid, ')
    .replaceAll(new RegExp(String.raw`\b${time}\b(?! column)`, 'g'), '__time');
  const leftOut = Object.values(except).flat();
  expect(Object.keys(parse(text, { merge: true }).tests)).toEqual(expect.arrayContaining(leftOut));

  const filter = new RegExp(`^(?!(${leftOut.join('|')}) \\[)`);
  const options = { connectors: ['druid'], druid: await druidUrl(), filter, timeout: 180_000 };
  const { ok, tests } = await runSuite(suiteOf(text), options);
  expect(tests.filter(({ status }) => status !== 'passed')).toEqual([]);
  expect(ok).toBe(true);
});
