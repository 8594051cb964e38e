// Holds Sluice's reports on Druid to their names and, if SLUICE_RILL names a program, its answers to Rill's.
import { expect, test } from 'vitest';
import { differences } from '../../../../src/base/index.ts';
import { druidUrl } from '../../../../testing/druid/server.ts';
import { runSuite } from '../../../run/run-suite.ts';

const druid = await druidUrl();
const rill = process.env.SLUICE_RILL;
const firstWord = (title: string) => /[\w-]+/.exec(title)[0];
const withStatus = (tests, wanted: string) =>
  tests.filter(({ status }) => status === wanted).map(({ title }) => firstWord(title));

test('each report comes with its cause, and with no near miss', async () => {
  const { tests } = await runSuite('testing/druid/reports.yml', { druid });
  expect(tests.filter(({ status }) => status !== 'passed')).toEqual([]);
  const names = tests.map(({ title }) => firstWord(title));
  expect(tests.map(({ differences }) => differences.join() || 'same')).toEqual(names);
  const ids = Object.keys(differences).filter((id) => differences[id].engine === 'druid');
  expect(names).toEqual(expect.arrayContaining(ids));
});

test.skipIf(!rill)('Rill differs where a report says so', async () => {
  const { tests } = await runSuite('testing/druid/reports.yml', { druid, target: 'rill', rill });
  // These warn of production, or of a calendar that Sluice follows.
  const cautions = /^(same|approximate-.*|multi-value-row-filter|druid-calendar)$/;
  const names = tests.map(({ title }) => firstWord(title));
  expect(withStatus(tests, 'passed')).toEqual(names.filter((name) => cautions.test(name)));
  expect(withStatus(tests, 'skipped')).toEqual([]);
});

test.skipIf(!rill)("Rill gives the answers of Druid's own suite", async () => {
  const { tests } = await runSuite('testing/druid/engine.yaml', { druid, target: 'rill', rill });
  expect(tests.filter(({ status }) => status === 'failed')).toEqual([]);
  expect(withStatus(tests, 'skipped')).toEqual([
    'null_sorts_first_and_no_digit_is_lost',
    'a_summary_has_the_first_and_the_last_value',
    'the_clock_is_frozen',
  ]);
});
