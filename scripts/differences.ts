// `npm run differences` writes the register of differences into the manual.
import { readFile, writeFile } from 'node:fs/promises';
import { differencesPage } from './differences-page.ts';

const path = new URL('../docs/differences.md', import.meta.url);
await writeFile(path, differencesPage(await readFile(path, 'utf8')));
