import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { folderOf } from '../../testing/folder.ts';
import { runSuite } from '../index.ts';
import { initProject } from './init.ts';
import { summarize } from './summary.ts';
import { initialised, raw, source, viewOf, withStatus } from '../../testing/initialised.ts';

/** Extends the folder's only suite, and holds that nothing but insertions came of it, and that twice is as once. */
async function extended(folder, path) {
  const before = readFileSync(path, 'utf8');
  const summary = summarize(await initProject(folder, { extend: true }), () => '');
  const text = readFileSync(path, 'utf8');
  let kept = 0;
  for (const letter of text) if (letter === before[kept]) kept++;
  expect(before.slice(kept)).toBe('');
  expect(summarize(await initProject(folder, { extend: true }), () => '')).toContain(
    'already has every column',
  );
  expect(readFileSync(path, 'utf8')).toBe(text);
  return { summary, text, suite: parse(text) };
}

test('a new measure gets its column and a test, and the old results hold', async () => {
  const { folder, path, update } = await initialised({ ...source, ...viewOf('raw', 'sum(days)') });
  await update();
  writeFileSync(join(folder, 'metrics/v.yaml'), viewOf('raw', 'sum(days)', 'sum(fine)')['metrics/v.yaml']);
  const { summary, suite } = await extended(folder, path);
  expect(summary).toContain('1 test, 0 fixtures, 1 column');
  expect(suite.fixtures[raw].columns).toEqual({ days: 'integer', fine: 'float' });
  expect(withStatus(await runSuite(path), 'failed')).toEqual(['v_totals_with_m1']);
  expect(await update()).toEqual([]);
});

test('an error on a new column names the command that extends this suite', async () => {
  const { folder, path } = await initialised({ ...source, ...viewOf('raw', 'sum(days)') });
  writeFileSync(join(folder, 'metrics/v.yaml'), viewOf('raw', 'sum(fine)')['metrics/v.yaml']);
  expect((await runSuite(path)).tests[1].message).toContain('`sluice init --extend --name first` adds it');
});

test('the earlier tests that now fail are named, by what to do about them', async () => {
  const { folder, path, update } = await initialised({
    ...source,
    ...viewOf('raw', 'sum(days)'),
    'apis/a.yaml': 'type: api\nsql: SELECT 1 AS n',
  });
  await update();
  writeFileSync(join(folder, 'apis/a.yaml'), 'type: api\nsql: SELECT 2 AS n');
  writeFileSync(
    join(folder, 'metrics/v.yaml'),
    viewOf('raw', 'sum(days)')['metrics/v.yaml'].replace('"m"', '"total"'),
  );
  const { summary } = await extended(folder, path);
  expect(summary).toMatch(
    /as by a rename, correct them:\n {2}v_totals\n {4}.*`m`.*\n\n.*on their rows.*\n {2}a\n\n/,
  );
  const { tests } = await runSuite(path, { update: true });
  expect(tests[1].message).toMatch(/correct the test.*--accept errors only if/);
});

test('a difference that the suite allows is not called a fault', async () => {
  const { folder, path, summary } = await initialised({ ...source, ...viewOf('raw', "'text'") });
  expect(summary).toContain('[measure-not-a-number]');
  writeFileSync(path, `allow_differences: [measure-not-a-number]\n${readFileSync(path, 'utf8')}`);
  expect((await extended(folder, path)).summary).not.toContain('broken');
});

const mine =
  'tests:\n  mine: { resolver: sql, properties: { sql: SELECT sum(days) AS n FROM raw }, result: { rows: [{ n: 7 }] } } # kept\n';
const withFine = { ...source, ...viewOf('raw', 'sum(days)', 'sum(fine)') };

test.each([
  [
    'CSV with semicolons and Windows line ends',
    `project: ..\nfixtures:\n  raw:\n    csv: |\n      days;who\n      3;a\n      4;b\n${mine}`.replaceAll(
      '\n',
      '\r\n',
    ),
  ],
  [
    'rows of both styles, last in the file',
    `project: ..\n${mine}fixtures:\n    raw:\n        rows:\n        - { days: 3 } # first\n        - days: 4`,
  ],
  [
    'braces',
    `project: ..\nfixtures: { raw: { columns: { days: integer }, rows: [{ days: 3 }, { days: 4 }] } }\n${mine}`,
  ],
])('a column is added to %s', async (_, text) => {
  const folder = folderOf({ ...withFine, 'tests/mine.sluice.yaml': text });
  const path = join(folder, 'tests/mine.sluice.yaml');
  const after = await extended(folder, path);
  expect(/(?<!\r)\n/.test(after.text)).toBe(!text.includes('\r'));
  expect(Object.keys(after.suite.fixtures)).toEqual(['raw']);
  expect((await runSuite(path, { update: true })).ok).toBe(true);
  expect(parse(readFileSync(path, 'utf8')).tests.v_totals.result.csv).toMatch(/^m,m1\n7,[1-9]/);
});

test('a fixture in a file gets the column with no values, and its user is told', async () => {
  const folder = folderOf({
    ...withFine,
    'tests/raw.csv': 'days\n3\n4\n',
    'tests/mine.sluice.yaml': `project: ..\nfixtures:\n  raw: { file: raw.csv }\n${mine}`,
  });
  const path = join(folder, 'tests/mine.sluice.yaml');
  expect((await extended(folder, path)).summary).toContain('Give the fixture raw values for fine');
  expect((await runSuite(path, { update: true })).ok).toBe(true);
});

test('a new source joins the rows that are there, and a new policy gets its users', async () => {
  const folder = folderOf({
    ...source,
    'models/m.sql': "SELECT r.days, b.shelf FROM raw r JOIN 's3://b/books.csv' b ON r.isbn = b.isbn",
    'metrics/v.yaml': `${viewOf('m', 'sum(days)')['metrics/v.yaml']}security: { access: "{{ .user.admin }}" }`,
    'tests/mine.sluice.yaml': `project: ..\nfixtures:\n  raw:\n    rows: [{ isbn: x1, days: 3 }, { isbn: x2, days: 4 }]\n${mine}`,
  });
  const path = join(folder, 'tests/mine.sluice.yaml');
  expect(Object.keys((await extended(folder, path)).suite.users)).toEqual(['admin', 'member']);
  expect((await runSuite(path, { update: true })).ok).toBe(true);
  expect(parse(readFileSync(path, 'utf8')).tests.v_totals.result.csv).toBe('m\n7\n');
});

test('a suite that is not there, or whose anchors would carry a change elsewhere, is refused', async () => {
  await expect(initProject(folderOf(source), { extend: true })).rejects.toThrow(
    'without --extend, init writes it',
  );
  const text = `project: ..\nfixtures:\n  raw: { rows: &r [{ days: 7 }] }\n${mine}  same: { resolver: sql, properties: { sql: SELECT 7 AS days }, result: { rows: *r } }\n`;
  const folder = folderOf({ ...withFine, 'tests/mine.sluice.yaml': text });
  await expect(initProject(folder, { extend: true })).rejects.toThrow('would change');
  expect(readFileSync(join(folder, 'tests/mine.sluice.yaml'), 'utf8')).toBe(text);
});
