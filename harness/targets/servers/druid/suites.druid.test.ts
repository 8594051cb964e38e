// Runs the metrics and security suites of testdata/ on Druid.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { adapt, adaptations } from '../../../../testing/druid/applicable.ts';
import { druidUrl } from '../../../../testing/druid/server.ts';
import { folderOf } from '../../../../testing/folder.ts';
import { runSuite } from '../../../run/run-suite.ts';

test('no suite of metrics or security is left out', () => {
  const names = readdirSync('testdata').flatMap(
    (file) => /^((metrics|security).*)\.yaml$/.exec(file)?.[1] ?? [],
  );
  expect(Object.keys(adaptations)).toEqual(expect.arrayContaining(names));
});

test.each(Object.entries(adaptations))('%s', { timeout: 900_000 }, async (name, adaptation) => {
  const path = join(folderOf(adapt(name, adaptation)), 'suite.yaml');
  const { ok, tests } = await runSuite(path, {
    connectors: ['druid'],
    druid: await druidUrl(),
    timeout: 180_000,
  });
  expect(tests.filter(({ status }) => status === 'failed')).toEqual([]);
  expect(tests.filter(({ status }) => status === 'skipped')).toHaveLength(
    Object.values(adaptation.except ?? {}).flat().length,
  );
  expect(ok).toBe(true);
});
