import { expect, test } from 'vitest';
import { runSuite } from '../harness/index.ts';
import { druidUrl } from '../testing/druid/server.ts';
import { suiteOf } from '../testing/folder.ts';
import { blocksOf } from '../testing/manual.ts';

test("the suite on the manual's page about Druid passes", async () => {
  const [{ code }] = blocksOf('docs/reference/druid.md', 'yaml');
  expect((await runSuite(suiteOf(code), { druid: await druidUrl() })).tests).toMatchObject([
    { status: 'passed' },
  ]);
});
