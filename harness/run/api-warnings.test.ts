import { expect, test } from 'vitest';
import { lineOf, suiteOf } from '../../testing/folder.ts';
import { runSuite } from './run-suite.ts';

const suiteWith = (name) => `connectors: [duckdb, clickhouse]
files:
  apis/greet.yaml:
    type: api
    sql: |
      SELECT 1 AS n,
        '{{ .args.name }}' AS name
tests:
  greets:
    resolver: api
    properties: { api: greet }
    args: { name: "${name}" }
    result: { rows: [{ n: 1, name: "${name}" }] }
`;

test('a run warns, with the line, where Rill would have pasted a value that needs escaping', async () => {
  const text = suiteWith("O'Hara");
  const warning = new RegExp(`suite.yaml:${lineOf(text, '.args.name')}: .*open to SQL injection`);
  expect(await runSuite(suiteOf(text))).toMatchObject({
    ok: true,
    warnings: [expect.stringMatching(warning)],
  });
  expect(await runSuite(suiteOf(suiteWith('Hara')))).toMatchObject({ ok: true, warnings: [] });
});
