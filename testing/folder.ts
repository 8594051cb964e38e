import {
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, relative } from 'node:path';
import { onTestFinished } from 'vitest';

/** Makes a temporary folder of these files, which is removed when the test ends. */
export function folderOf(files: Record<string, string | Uint8Array> = {}): string {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'sluice-test-')));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), content);
  }
  return folder;
}

/** The path of a suite with this text, beside these files. */
export function suiteOf(text: string, files: Record<string, string | Uint8Array> = {}): string {
  return join(folderOf({ 'suite.yaml': text, ...files }), 'suite.yaml');
}

/** Everything under a folder: a file's text, or null for a folder. */
export function contentsOf(folder: string): Record<string, string | null> {
  return Object.fromEntries(
    readdirSync(folder, { recursive: true, withFileTypes: true }).map((entry) => {
      const path = join(entry.parentPath, entry.name);
      return [relative(folder, path), entry.isFile() ? readFileSync(path, 'utf8') : null];
    }),
  );
}

/** The line on which `marker` first stands. */
export function lineOf(text: string, marker: string): number {
  if (!text.includes(marker)) throw new Error(`no "${marker}" in the text`);
  return text.slice(0, text.indexOf(marker)).split('\n').length;
}

/** A test, as the lines under `tests:`, that runs this SQL and expects this result. */
export function sqlTest(name: string, sql: string, result = ''): string {
  return `  ${name}:\n    resolver: sql\n    properties: { sql: ${JSON.stringify(sql)} }\n${result && `    result: ${result}\n`}`;
}
