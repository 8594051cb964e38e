import { join } from 'node:path';
import { expect, test } from 'vitest';
import { useCommand } from '../../testing/command.ts';
import { folderOf, lineOf, sqlTest } from '../../testing/folder.ts';
import { useBrowser } from './testing/browser.ts';

const { sluice } = useCommand();
const open = useBrowser();

const project = `connectors: [duckdb, clickhouse]
fixtures:
  orders: { rows: [{ country: DK, amount: 5 }, { country: SE, amount: 7 }] }
files:
  sales.yaml:
    type: metrics_view
    model: orders
    dimensions: [{ column: country }]
    measures:
      - { name: revenue, expression: sum(amount) }
      - { name: largest, expression: max(amount) }
    security:
      access: true
      row_filter: country != '{{ .user.rival }}'
tests:
  totals:
    resolver: metrics_sql
    properties: { sql: 'SELECT country, revenue FROM sales' }
    claims: { attributes: { rival: US } }
    result: { rows: [{ country: DK, revenue: 5 }, { country: SE, revenue: 7 }] }
`;

const mixed = `${project}  wrong_on_one_engine:
    resolver: metrics_sql
    properties: { sql: 'SELECT country, revenue FROM sales' }
    claims: { attributes: { rival: US } }
    result: { rows: [{ country: DK, revenue: 5 }, { country: SE, revenue: 7 }] }
    overrides:
      clickhouse:
        result: { rows: [{ country: DK, revenue: 5 }, { country: SE, revenue: 8 }] }
${sqlTest('put_off', 'SELECT 1')}    skip: not yet
    connectors: [duckdb]
`;

async function reportOf(suite: string, args: string[], name = 'a.sluice.yaml') {
  const folder = folderOf({ [name]: suite });
  const { output } = await sluice(
    [...args, '--reporter', 'html', '--output-file', 'out/report.html'],
    folder,
  );
  expect(output).toContain('out/report.html');
  return join(folder, 'out/report.html');
}

const tidy = (texts: string[]) => texts.map((text) => text.replace(/\s+/g, ' ').trim());

test('shows a grid of tests by engine, the cells that differ and the SQL, and searches them', async () => {
  const page = await open(await reportOf(mixed, ['test']));
  const rows = async () => tidy(await page.locator('summary:visible').allInnerTexts());
  expect(await page.locator('h1').innerText()).toBe('Sluice 3 passed, 1 failed, 1 skipped');
  expect(await page.locator('.head .cell').allInnerTexts()).toEqual(['duckdb', 'clickhouse']);
  const wrong = `wrong_on_one_engine line ${lineOf(mixed, 'wrong_on')} ✓ passed ✗ failed`;
  const all = [
    `totals line 16 ✓ passed ✓ passed`,
    wrong,
    `put_off line ${lineOf(mixed, 'put_off')} ↓ skipped`,
  ];
  expect(await rows()).toEqual(all);

  expect(await page.locator('.expected .differs:visible').allInnerTexts()).toEqual(['8']);
  expect(await page.locator('.actual .differs:visible').allInnerTexts()).toEqual(['7']);
  const passing = page.locator('details').first();
  const sql = passing.locator('pre', { hasText: 'sum(amount)' }).first();
  expect(await sql.isVisible()).toBe(false);
  await passing.locator('summary').click();
  expect(await sql.innerText()).toContain("country != 'US'");

  for (const [words, found] of [
    ['WRONG_on', [wrong]],
    ['sum(amount) rival', []],
    ['sum(amount) totals', [all[0]]],
    ['', all],
  ]) {
    await page.getByRole('searchbox').fill(words);
    expect(await rows()).toEqual(found);
    expect(await page.getByText('Nothing matches').isVisible()).toBe(found.length === 0);
  }
  await page.getByRole('checkbox').check();
  expect(await rows()).toEqual([wrong]);
});

test('data is shown as text, wherever it comes from', async () => {
  const text = `</pre></script><img src=x onerror=alert(1)><b title="`;
  const suite = `tests:\n${sqlTest(JSON.stringify(text), `SELECT '${text}' AS "<i>a</i>"`, `{ rows: [{ <i>a</i>: '&amp;<u>' }] }`)}`;
  const page = await open(await reportOf(suite, ['test'], '<s>&amp;.sluice.yaml'));
  expect(await page.locator('main img, main i, main u, main s, main script').count()).toBe(0);
  expect(await page.locator('h2').innerText()).toBe('<s>&amp;.sluice.yaml');
  expect(await page.locator('summary').innerText()).toContain(text);
  expect(await page.locator('.cells :is(th, td):last-child').allInnerTexts()).toEqual([
    '<i>a</i>',
    '&amp;<u>',
    text,
  ]);
});

test('an invalid suite is in the report, with its line', async () => {
  const page = await open(await reportOf('tests:\n  a:\n    resolvr: sql\n', ['test']));
  expect(await page.locator('h1 .failed').innerText()).toContain('1 suite in error');
  expect(await page.locator('.entry').allInnerTexts()).toContainEqual(
    expect.stringMatching(/^a.sluice.yaml:3: unknown key "resolvr"/),
  );
});

test("shows coverage over the project's source", async () => {
  const page = await open(await reportOf(project, ['test', '--coverage']));
  await page.locator('#coverage summary').click();
  expect(await page.locator('tr.reached', { hasText: 'sum(amount)' }).innerText()).toContain(
    'revenue: 2 tests',
  );
  expect(await page.locator('tr.missed', { hasText: 'max(amount)' }).innerText()).toContain(
    'largest: no test',
  );
});

test('mutate shows the survivors, those of policies first', async () => {
  const page = await open(await reportOf(project, ['mutate']));
  const first = page.locator('section').first();
  expect(await first.locator('h2').innerText()).toBe('Policies that no test protects');
  expect(await first.locator('.place').allInnerTexts()).toContain(
    `a.sluice.yaml:${lineOf(project, 'row_filter')}`,
  );
  expect(await first.locator('.expected').first().innerText()).toContain("country != '{{ .user.rival }}'");
});

test.each(['light', 'dark'] as const)('all text has a contrast of 4.5 or more in %s', async (scheme) => {
  const page = await open(await reportOf(mixed, ['test', '--coverage']), scheme);
  const { lowest, isDark } = await page.evaluate(() => {
    const luminance = (color: string) => {
      const [r, g, b] = color.match(/[\d.]+/g).map((part) => ((Number(part) / 255 + 0.055) / 1.055) ** 2.4);
      return 0.2126 * r + 0.7152 * g + 0.0722 * b;
    };
    const behind = (element: Element) => {
      const { backgroundColor } = getComputedStyle(element);
      return backgroundColor === 'rgba(0, 0, 0, 0)' ? behind(element.parentElement) : backgroundColor;
    };
    const contrasts = [...document.querySelectorAll('header *, main *')].map((element) => {
      const pair = [getComputedStyle(element).color, behind(element)].map(luminance);
      return (Math.max(...pair) + 0.05) / (Math.min(...pair) + 0.05);
    });
    return { lowest: Math.min(...contrasts), isDark: luminance(behind(document.body)) < 0.1 };
  });
  expect(isDark).toBe(scheme === 'dark');
  expect(lowest).toBeGreaterThanOrEqual(4.5);
});

test('the access tests of a suite are drawn as one grid, in which a caller stays text', async () => {
  const access = (name, rival, filter) => `  ${name}:
    resolver: access
    claims: { attributes: { email: "<b>${name}", rival: ${rival} } }
    result:
      rows:
        - { type: MetricsView, name: sales, allowed: true, hidden: [], row_filter: "country != '${filter}'" }
        - { type: Explore, name: sales, allowed: true, hidden: [], row_filter: "country != '${filter}'" }
`;
  const page = await open(
    await reportOf(project + access('dane', 'SE', 'SE') + access('swede', 'DK', 'NO'), ['test']),
  );
  const textsOf = (selector) => page.locator(`.access ${selector}`).allInnerTexts();
  expect(await textsOf('thead th')).toEqual(['<b>dane', '<b>swede\n✗ not as the test expects']);
  expect(await textsOf('tbody tr:first-child code')).toEqual(["country != 'SE'", "country != 'DK'"]);
});
