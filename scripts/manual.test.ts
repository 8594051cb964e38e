import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { runSuite } from '../harness/index.ts';
import { suiteSchema } from '../harness/suite/schema.ts';
import { checkProject, resolverNames } from '../src/index.ts';
import { repository, useCommand } from '../testing/command.ts';
import { folderOf, suiteOf } from '../testing/folder.ts';
import { blocksOf, exampleCopy, pages, save, textOf } from '../testing/manual.ts';

const { sluice } = useCommand();

async function expectToPass(suite: string) {
  const { ok, tests } = await runSuite(suite);
  expect(tests.filter(({ status }) => status !== 'passed')).toEqual([]);
  expect(ok).toBe(true);
}

// Druid needs Java, so manual.druid.test.ts runs its page.
const suites = pages
  .filter((page) => page !== 'docs/reference/druid.md')
  .flatMap((page) => blocksOf(page, 'yaml'))
  .filter(({ code }) => /^tests:[^]*resolver:/m.test(code));

test.each(suites)('the suite at $at passes', async ({ code, path }) => {
  await expectToPass(path && /^project:/m.test(code) ? save(exampleCopy(), path, code) : suiteOf(code));
});

test('every resolver has a section, and its example passes', async () => {
  const page = 'docs/reference/resolvers.md';
  const documented = textOf(page).match(/(?<=^## .*)\b(?!and\b)\w+/gm);
  expect(documented.toSorted()).toEqual(resolverNames.toSorted());
  const [setup, ...examples] = blocksOf(page, 'yaml').map(({ code }) => code);
  await expectToPass(suiteOf(setup + examples.join('').replace(/^(?=.)/gm, '  ')));
});

test("a dbview reads what the manual's context file sets", async () => {
  const page = 'docs/reference/dbviews.md';
  const [[suite], [context]] = [blocksOf(page, 'yaml'), blocksOf(page, 'js')];
  const withContext = suite.code
    .replace(/^files:\n/m, (line) => `${line}  pyconfigs/context.js: ${JSON.stringify(context.code)}\n`)
    .replace("'-30 days')", "$& AND '{{ ctx.shop }}' = 'north' ORDER BY {{ ctx.order }}")
    .replace('role: helper', '$&, shop: north');
  await expectToPass(suiteOf(withContext));
});

test('the annotated suite has every key', () => {
  const [{ code }] = blocksOf('docs/reference/suites.md', 'yaml');
  expect(code.match(/^\w+(?=:)/gm).toSorted()).toEqual(Object.keys(suiteSchema.shape).toSorted());
});

test("the policy guide quotes the example's policy", () => {
  const [{ code }] = blocksOf('docs/guides/policies.md', 'yaml');
  expect(textOf('examples/parcels/metrics/deliveries.yaml')).toContain(code);
  const [filter] = /AND merchant IN .*/.exec(textOf('docs/guides/policies.md'));
  expect(textOf('examples/parcels/apis/track.yaml')).toContain(filter);
});

// These need outside services to run.
test.each(['connectors', 'druid', 'engines', 'object-stores', 'runtime'])(
  'the project files in docs/reference/%s.md pass a check',
  async (name) => {
    const files = blocksOf(`docs/reference/${name}.md`, 'yaml').flatMap(({ path, code }) =>
      path ? [[path, code]] : [],
    );
    expect(files).not.toEqual([]);
    const { problems } = await checkProject(folderOf({ 'a.sql': 'SELECT 1', ...Object.fromEntries(files) }));
    expect(problems.filter(({ severity }) => severity === 'error')).toEqual([]);
  },
);

test("the README's failure is what its suite gives when the row filter is dropped", async () => {
  const [{ code: suite }] = blocksOf('README.md', 'yaml');
  const folder = folderOf({ 'sales.sluice.yaml': suite.replace(/row_filter: .*/, "row_filter: 'true'") });
  const { output } = await sluice(['test'], folder);
  expect(output).toContain(blocksOf('README.md', 'text')[0].code);
});

test("the library's examples run", async () => {
  const project = exampleCopy();
  const { path, code: policy } = blocksOf('docs/guides/policies.md', 'yaml')[1];
  const suite = save(project, path, policy);
  const programs = blocksOf('docs/reference/library.md', 'ts').filter(({ code }) =>
    code.includes("'sluice-harness'"),
  );
  const log = vi.spyOn(console, 'log').mockImplementation(() => {});
  for (const { code } of programs) {
    const placed = code
      .replace('sluice-harness', join(repository, 'harness/index.ts'))
      .replace(path, suite)
      .replace('my-project', project);
    await import(join(folderOf({ 'program.ts': placed }), 'program.ts'));
  }
  const printed = log.mock.calls.slice();
  log.mockRestore();
  expect(printed).toEqual([
    ['a_merchant_sees_only_their_own_rows [duckdb]', 'passed'],
    [['members'], [[3]]],
  ]);
});

test("the reference has every command's flags, and the examples use no others", async () => {
  const flagsIn = (text: string) => text.match(/(?<![\w-])--[a-z][a-z-]*/g) ?? [];
  const reference = flagsIn(
    pages
      .filter((page) => page.startsWith('docs/reference/'))
      .map(textOf)
      .join(''),
  );
  const manual = pages.map(textOf).join('');
  const commands = (await sluice(['--help'], repository)).stdout.match(/(?<=^ {2})\w+(?= \[options\])/gm);
  expect(commands).toContain('test');
  for (const command of commands) {
    const flags = flagsIn((await sluice([command, '--help'], repository)).stdout);
    expect(reference, command).toEqual(expect.arrayContaining(flags));
    const uses = manual.match(new RegExp(`sluice ${command} [^\`\n]*`, 'g')) ?? [];
    expect(flags, command).toEqual(expect.arrayContaining(uses.flatMap(flagsIn)));
  }
});

test('each error that the troubleshooting page quotes is in the source', () => {
  const source = ['src', 'harness']
    .flatMap((root) => readdirSync(join(repository, root), { recursive: true, withFileTypes: true }))
    .filter(({ name }) => /(?<!\.test)\.ts$/.test(name))
    .map(({ parentPath, name }) => readFileSync(join(parentPath, name), 'utf8'))
    .join('');
  const quoted = textOf('docs/reference/troubleshooting.md').match(/(?<=^## `).*(?=`$)/gm);
  expect(quoted.flatMap((text) => text.split('…')).filter((part) => !source.includes(part))).toEqual([]);
});

test('every link leads to a file that the package ships, and to a heading in it', () => {
  const shipped = ['README.md', 'LICENSE', ...JSON.parse(textOf('package.json')).files];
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
        const isThere = shipped.includes(target.split('/')[0]) && existsSync(join(repository, target));
        return !isThere || (anchor && !anchorsOf(target).includes(anchor));
      })
      .map(([link]) => `${page}: ${link}`),
  );
  expect(broken).toEqual([]);
});

test('the README lists every page', () => {
  expect(pages.slice(1).filter((page) => !textOf('README.md').includes(`](${page})`))).toEqual([]);
});
