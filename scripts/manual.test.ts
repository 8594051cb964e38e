import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { repository, useCommand } from '../testing/command.ts';
import { runSuite } from '../harness/index.ts';
import { folderOf, suiteOf } from '../testing/folder.ts';
import { checkProject } from '../src/index.ts';

const { sluice } = useCommand();
const pages = ['README.md', ...readdirSync(join(repository, 'docs')).map((name) => `docs/${name}`)];
const textOf = (page: string) => readFileSync(join(repository, page), 'utf8');

function blocksOf(page: string, language: string) {
  const text = textOf(page);
  return [...text.matchAll(/^```(\w*)\n([^]*?)^```$/gm)]
    .filter((match) => match[1] === language)
    .map((match) => ({ at: `${page}:${text.slice(0, match.index).split('\n').length}`, code: match[2] }));
}

const suites = pages
  .flatMap((page) => blocksOf(page, 'yaml'))
  .filter(({ code }) => /^tests:[^]*resolver:/m.test(code) && !/^(project|live):/m.test(code));

test.each(suites)('the suite at $at passes', async ({ code }) => {
  const { ok, tests } = await runSuite(suiteOf(code));
  expect(tests.filter(({ status }) => status !== 'passed')).toEqual([]);
  expect(ok).toBe(true);
});

// These need outside services to run.
test.each(['docs/connectors.md', 'docs/object-stores.md'])(
  'the project files in %s pass a check',
  async (page) => {
    const files = blocksOf(page, 'yaml').flatMap(({ code }) => {
      const path = /^# (\S+\.yaml)\n/.exec(code)?.[1];
      return path ? [{ [path]: code }] : [];
    });
    expect(files).not.toEqual([]);
    // Some share a path, so each has its turn on top.
    for (const file of files) {
      const { problems } = await checkProject(folderOf(Object.assign({}, ...files, file)));
      expect(problems.filter(({ severity }) => severity === 'error')).toEqual([]);
    }
  },
);

test("the README's failure is what its suite gives when the row filter is dropped", async () => {
  const [{ code: suite }] = blocksOf('README.md', 'yaml');
  const folder = folderOf({ 'sales.sluice.yaml': suite.replace(/row_filter: .*/, "row_filter: 'true'") });
  const { output } = await sluice(['test'], folder);
  expect(output).toContain(blocksOf('README.md', 'text')[0].code);
});

test("the library's examples run", async () => {
  const [{ code: billing }] = blocksOf('docs/suites.md', 'yaml');
  const programs = blocksOf('docs/library.md', 'ts').filter(({ code }) => code.includes("'sluice-harness'"));
  const folder = folderOf({
    'tests/billing.sluice.yaml': billing,
    'my-project/invoices.sql': "SELECT * FROM (VALUES ('acme', 150), ('globex', 75)) AS t(tenant, amount)",
    'my-project/billing.yaml': /^ {4}type: metrics_view[^]*?\n\n/m.exec(billing)[0],
  });
  const log = vi.spyOn(console, 'log').mockImplementation(() => {});
  for (const { code } of programs) {
    const placed = code
      .replace('sluice-harness', join(repository, 'harness/index.ts'))
      .replace(/'(?=tests\/|my-project)/, `'${folder}/`);
    await import(join(folderOf({ 'program.ts': placed }), 'program.ts'));
  }
  const printed = log.mock.calls.slice();
  log.mockRestore();
  expect(printed).toEqual([
    ['a_tenant_sees_only_its_own [duckdb]', 'passed'],
    [['tenant', 'billed'], [['acme', 150]]],
  ]);
});

test('every link leads to a file, and to a heading in it', () => {
  const anchorsOf = (page: string) =>
    [...textOf(page).matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
      heading
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  const broken = pages.flatMap((page) =>
    [
      ...textOf(page)
        .replace(/^```[^]*?^```$|`[^`\n]*`/gm, '')
        .matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g),
    ]
      .filter(([, path, anchor]) => {
        const target = path ? join(dirname(page), path) : page;
        return !existsSync(join(repository, target)) || (anchor && !anchorsOf(target).includes(anchor));
      })
      .map(([link]) => `${page}: ${link}`),
  );
  expect(broken).toEqual([]);
});

test('the README lists every page', () => {
  expect(pages.slice(1).filter((page) => !textOf('README.md').includes(`](${page})`))).toEqual([]);
});
