import { readFileSync } from 'node:fs';
import { globSync } from 'tinyglobby';
import { expect, test } from 'vitest';
import { differences, differencesByArea } from '../src/base/differences/register.ts';
import { differencesPage } from './differences-page.ts';

test('docs/differences.md is what `npm run differences` writes', () => {
  const page = readFileSync(new URL('../docs/differences.md', import.meta.url), 'utf8');
  expect(page).toBe(differencesPage(page));
});

test('no two areas have an id in common', () => {
  expect(Object.values(differencesByArea).flatMap(Object.keys)).toEqual(Object.keys(differences));
});

test('every id is named by a test, other than to allow it', () => {
  const paths = globSync([
    '{src,harness}/**/*.test.ts',
    'src/**/testing/*.yaml',
    'testdata/*.yaml',
    'testing/druid/*.yml',
  ]);
  const text = paths.map((path) => readFileSync(path, 'utf8')).join('\n');
  const words = new Set(text.replace(/allow_differences:\s*\[[^\]]*\]/g, '').split(/[^\w-]+/));
  expect(Object.keys(differences).filter((id) => !words.has(id))).toEqual([]);
});
