import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { contentsOf, folderOf, sqlTest } from '../../testing/folder.ts';
import { repository, start, useCommand } from '../../testing/command.ts';

const { sluice, built } = useCommand();
const none = '{ rows: [] }';
const rendering = (text: string) =>
  `tests:\n  a:\n    resolver: text\n    properties: { text: ${JSON.stringify(text)} }\n    result: ${none}\n`;
const laughs = Array.from({ length: 30 }, (_, n) => `x-${n + 1}: &a${n + 1} [*a${n}, *a${n}, *a${n}]`);

const excesses: Record<string, [suite: string, refusal: string]> = {
  file_size: [`# ${'x'.repeat(17 * 2 ** 20)}\n`, 'limit of 16 MiB'],
  nesting: [`x-a: ${'['.repeat(1_000_000)}`, 'limit of 200'],
  aliases: [`x-0: &a0 ha\n${laughs.join('\n')}`, 'limit of 5,000,000 values'],
  template_steps: [
    rendering(
      '{{ range until 9999 }}{{ range until 9999 }}{{ range until 9999 }}{{ end }}{{ end }}{{ end }}',
    ),
    'limit of 1,000,000 steps',
  ],
  template_output: [rendering('{{ repeat 2000000000 "ha" }}'), 'limit of 8,000,000 characters'],
  template_list: [rendering('{{ until 2000000000 }}'), 'limit of 1,000,000 items'],
  template_recursion: [
    rendering('{{ define "a" }}{{ template "a" }}{{ end }}{{ template "a" }}'),
    'limit of 300 levels',
  ],
  rows_on_duckdb: [`tests:\n${sqlTest('a', 'FROM range(100000000000)', none)}`, 'row cap of 10000'],
  rows_on_clickhouse: [
    `connectors: [clickhouse]\ntests:\n${sqlTest('a', 'SELECT * FROM numbers(100000000000)', none)}`,
    'row cap of 10000',
  ],
};

test(
  'past a limit, the refusal names it and its line, in 200 MB of heap and a minute',
  { timeout: 60_000 },
  async () => {
    const files = Object.entries(excesses).map(([name, [suite]]) => [`${name}.sluice.yaml`, suite]);
    const { code, output } = await sluice(['test'], folderOf(Object.fromEntries(files)), {
      NODE_OPTIONS: '--max-old-space-size=200',
    });
    expect(code).toBe(1);
    const failures = output.split('\nFAIL ');
    for (const [name, [, refusal]] of Object.entries(excesses)) {
      const failure = failures.find((each) => each.startsWith(name));
      expect(failure, name).toContain(refusal);
      expect(failure, name).toMatch(/\.sluice\.yaml:\d+/);
    }
    expect(output).not.toMatch(/^\s+at .*:\d+:\d+|worker process died/m);
  },
);

test('an update that the system cuts off in mid-write leaves the old suite, and nothing else', async () => {
  const files = {
    'a.sluice.yaml': `tests:\n${sqlTest('a', "SELECT range, repeat('x', 300) AS text FROM range(9000)")}`,
  };
  const folder = folderOf(files);
  const command = [process.execPath, built('harness/cli/main.js'), 'test', '--update'];
  // No file may grow past 1,000 blocks of 512 or 1,024 bytes.
  const cut = await start('sh', ['-c', 'ulimit -f 1000 && exec "$@"', 'sh', ...command], folder).ended;
  expect(cut).toMatchObject({
    code: 1,
    output: expect.stringContaining('a.sluice.yaml:1: not updated: the system allows no file'),
  });
  expect(contentsOf(folder)).toEqual(files);

  expect(await sluice(['test', '--update'], folder)).toMatchObject({ code: 0 });
  expect(readFileSync(join(folder, 'a.sluice.yaml'), 'utf8')).toContain(`8999,${'x'.repeat(300)}`);
});

test("the result does not depend on the machine's zone or locale", async () => {
  const suites = ['metrics-time', 'time-ranges', 'models-values'].map((name) => `testdata/${name}.yaml`);
  const abroad = { TZ: 'Pacific/Chatham', LANG: 'tr_TR.UTF-8', LC_ALL: 'tr_TR.UTF-8' };
  const { code, output } = await sluice(['test', ...suites], repository, abroad);
  expect(output).toMatch(/\n[1-9]\d+ passed, 0 failed\n$/);
  expect(code).toBe(0);
});
