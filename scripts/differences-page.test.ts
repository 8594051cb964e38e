import { readFileSync } from 'node:fs';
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
