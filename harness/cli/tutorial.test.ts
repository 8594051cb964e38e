import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { contentsOf, folderOf } from '../../testing/folder.ts';
import { repository, start, useCommand } from '../../testing/command.ts';
import { withPrograms } from '../../testing/manual-shell.ts';
import { blocksOf, exampleCopy, pages, save } from '../../testing/manual.ts';

const { built, sluice } = useCommand();

/** Times vary, and so do a slow run's lines of progress and the order of rows that a query does not sort. */
function steady(text: string): string {
  const sorted = (rows: string) => rows.split(/^/m).sort().join('');
  return text
    .replace(/^(Running the suites|Mutants|Finding tests).*: \d+ (of \d+|tests?)\n/gm, '')
    .replace(/ \([\d.]+ m?s\)/g, '')
    .replace(/(^ {2}\+ .*\n)+/gm, sorted);
}

const firstGuide = 'docs/guides/start.md';
const pagesWithCommands = pages.filter((page) => blocksOf(page, 'console').length > 0);

test.each(pagesWithCommands)('the commands in %s print what it shows', async (page) => {
  const env = withPrograms({ sluice: built('harness/cli/main.js') });
  // The first guide takes its own copy of the example.
  let cwd = page === firstGuide ? folderOf() : exampleCopy();
  if (page === firstGuide) cpSync(join(repository, 'examples'), join(cwd, 'examples'), { recursive: true });

  for (const { language, code: text, path: named } of blocksOf(page)) {
    if (named) save(cwd, named, text);
    else if (language === 'yaml')
      expect(readFileSync(join(cwd, 'tests/parcels.sluice.yaml'), 'utf8')).toContain(text);
    if (language === 'diff') {
      const [header, ...lines] = text.split(/^/m);
      const side = (other) => lines.flatMap((line) => (line.startsWith(other) ? [] : line.slice(1))).join('');
      const path = join(cwd, header.slice(4).trim());
      expect(readFileSync(path, 'utf8')).toContain(side('+'));
      writeFileSync(path, readFileSync(path, 'utf8').replace(side('+'), side('-')));
    }
    for (const step of language === 'console' ? text.split(/^\$ /m).slice(1) : []) {
      const [command, ...shown] = step.split('\n');
      const { output, code } = await start('sh', ['-c', command], cwd, env).ended;
      if (command.startsWith('cd ')) cwd = join(cwd, command.slice(3));
      const parts = steady(shown.join('\n')).split('…\n');
      const pattern = parts.map((part) => part.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&')).join('[^]*');
      expect(steady(output), command).toMatch(new RegExp(`^${pattern}$`));
      expect(code, command).toBe(/FAIL|: error: /.test(step) ? 1 : 0);
    }
  }
});

test('check exits 1 for an error, or for a warning under --strict, and 2 for wrong usage', async () => {
  const folder = folderOf({
    'bad/rill.yaml': '',
    'bad/a.yaml': 'type: api\napi: nope',
    'doubtful/c.yaml': 'type: connector\ndriver: s3\nregion: "{{ .env.region }}"',
    'empty/notes.txt': '',
  });
  expect(await sluice(['check', 'bad'], folder)).toMatchObject({
    code: 1,
    stdout: `${join('bad', 'a.yaml')}:2: error: api "nope" not found\n\n1 resource, 1 error, 0 warnings\n`,
  });
  const codes = [['doubtful'], ['doubtful', '--strict'], ['empty'], ['nowhere']].map(
    async (args) => (await sluice(['check', ...args], folder)).code,
  );
  expect(await Promise.all(codes)).toEqual([0, 1, 1, 2]);
});

test('init names what it could not test and the line that rill.yaml needs, and refuses to run twice', async () => {
  const folder = folderOf({ 'rill.yaml': '', 'models/a.sql': 'SELECT 1', 'models/b.yaml': 'sqll: SELECT 1' });
  const { stdout, code } = await sluice(['init', '--name', 'mine'], folder);
  expect(stdout).toMatch(
    /is broken.*\n {2}models\/b.yaml:1[^]*\n {2}ignore_paths: \[\/tests\]\n[^]*mine.sluice.yaml\n$/,
  );
  expect(code).toBe(0);

  const before = contentsOf(folder);
  expect(await sluice(['init', '--name', 'mine'], folder)).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('never overwrites'),
  });
  expect((await sluice(['init', '--name', '../up'], folder)).code).toBe(2);
  expect(contentsOf(folder)).toEqual(before);
});
