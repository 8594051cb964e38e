// What users wrote, and what their data holds, must reach a terminal or a CI log as text and never as a command.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { stringify } from 'yaml';
import { useCommand } from '../../testing/command.ts';
import { folderOf } from '../../testing/folder.ts';
import { printable } from '../text/printable.ts';

const { sluice } = useCommand();
const odd = 'x\u001b[31m\u001b[2J\u009b\r\n::stop-commands::x\n ##[error]y';
const asking = (sql: string) => ({ resolver: 'sql', properties: { sql }, result: { rows: [{ n: 'a' }] } });

const project = {
  'rill.yaml': stringify({ mock_users: [{ email: 'a@a.example' }] }),
  'broken.yaml': stringify({ type: 'api', api: odd }),
  'm.sql': `-- @materialize: true\nSELECT error('${odd}') AS n`,
};
const suites = {
  'a\u001b[2J.sluice.yaml': stringify({
    tests: {
      [odd]: asking(`SELECT '${odd}' AS n`),
      cell: asking("SELECT '::stop-commands::x' AS n"),
      error: asking(`SELECT error('${odd}') AS n`),
      skipped: { ...asking('SELECT 1'), skip: odd },
    },
  }),
  'b.sluice.yaml': stringify({ [odd]: 1 }),
};

function expectOnlyText(output: string) {
  expect(output).toMatch(/stop-commands|\\u001b/);
  expect(output.replaceAll('\r\n', '\n')).not.toMatch(/(?![\t\n])\p{Cc}/u);
  const lines = output.split('\n').filter((line) => !/^::(error|warning) file=/.test(line));
  expect(lines.filter((line) => /^\s*::.*::|##\[/.test(line))).toEqual([]);
}

test.each([
  [['test', '--reporter', 'github-actions', '--explain'], suites],
  [['test', '--reporter', 'json'], suites],
  [['test', '--reporter', 'junit'], suites],
  [['mutate'], suites],
  [['check'], project],
  [['init'], project],
  [['refresh'], project],
  [['query', '--sql', 'FROM m', '--explain'], project],
  [['query', '--sql', "SELECT '::stop-commands::x' AS n"], project],
])('sluice %j', async (args, files) => {
  expectOnlyText((await sluice(args, folderOf(files))).output);
});

test("with colour on, the only escapes are Sluice's own", async () => {
  const { output } = await sluice(['test', '--explain'], folderOf(suites), { FORCE_COLOR: '1' });
  expect(output).toContain('\u001b[31mFAIL');
  expect(output).not.toContain('x\u001b[31m');
  expect(output).not.toContain('\u001b[2J');
});

test('printable JSON holds the same values', () => {
  const unit = fc.constantFrom(...':#[\\"\n\r\u001b\u009b\u202e\u2028 a'.split(''), '::', '##vso[');
  fc.assert(
    fc.property(fc.string({ unit }), (text) => JSON.parse(printable(JSON.stringify(text))) === text),
    { seed: 1 },
  );
});
