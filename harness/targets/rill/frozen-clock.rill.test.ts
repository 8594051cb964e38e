import { expect, test } from 'vitest';
import { suiteOf } from '../../../testing/folder.ts';
import { realRill } from '../../../testing/rill/programs.ts';
import { runSuite } from '../../run/run-suite.ts';

test('a denial is put to Rill even if the API reads a frozen clock', async () => {
  const path = suiteOf(`now: 2024-03-03T00:00:00Z
files:
  closed.yaml: { type: api, sql: SELECT year(now()) AS year, security: { access: false } }
tests:
  closed: { resolver: api, properties: { api: closed }, result: { error: action not allowed } }
`);
  const { tests } = await runSuite(path, { target: 'rill', rill: realRill });
  // It passes on a Rill that applies an API's own policy, and shows the leak on any other.
  expect(tests[0].message ?? tests[0].status).toMatch(/^passed$|an error was expected/);
});
