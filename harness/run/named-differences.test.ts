import { expect, test } from 'vitest';
import { resolverDifferences } from '../../src/base/differences/areas/resolvers.ts';
import { securityDifferences } from '../../src/base/differences/areas/security.ts';
import { runSuite } from './run-suite.ts';

test('each test of the suites on differences meets just the one that its name starts with', async () => {
  const met = new Set();
  for (const path of ['testdata/security-differences.yaml', 'testdata/resolver-differences.yaml']) {
    for (const { title, differences } of (await runSuite(path, { connectors: ['duckdb'] })).tests) {
      const [id] = /^[\w-]+/.exec(title);
      expect.soft(differences, title).toEqual(id === 'same' ? [] : [id]);
      met.add(id);
    }
  }
  const entries = Object.entries({ ...securityDifferences, ...resolverDifferences });
  expect(entries.filter(([id, { engine }]) => !engine && !met.has(id))).toEqual([]);
});

test("a summary's NULLs are reported on ClickHouse alone", async () => {
  const { tests } = await runSuite('testdata/metrics-summary-and-annotations.yaml', { filter: /last_day/ });
  expect(tests.map(({ differences }) => differences)).toEqual([[], ['summary-nulls']]);
});

test("an annotation's date is reported on ClickHouse alone", async () => {
  const { tests } = await runSuite('testdata/resolver-differences.yaml', { filter: /cut bounds to dates/ });
  expect(tests.map(({ differences }) => differences)).toEqual([[], ['annotation-date']]);
});
