// The `rill` program for a test: a stand-in that replays a recording, or under `npm run test:rill` the real one.
import { chmodSync, existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect } from 'vitest';
import { folderOf } from '../folder.ts';

const here = (name: string) => fileURLToPath(new URL(name, import.meta.url));
const { SLUICE_TESTS, SLUICE_RILL, SLUICE_RILL_EXCHANGES } = process.env;

export const realRill = SLUICE_TESTS === 'rill' ? SLUICE_RILL : undefined;

/** A shell script that can be run, in a folder that is removed when the test ends. */
export function programOf(script: string): string {
  const path = join(folderOf({ rill: `#!/bin/sh\n${script}\n` }), 'rill');
  chmodSync(path, 0o755);
  return path;
}

/** The running test's Rill. It notes what it was given each time that it starts. */
export function testRill() {
  const scenario = `'${expect.getState().currentTestName!.replace(/\W+/g, ' ')}'`;
  const standIn = `'${process.execPath}' '${here('stand-in.mjs')}'`;
  const command = SLUICE_RILL_EXCHANGES
    ? `${standIn} record ${scenario} '${SLUICE_RILL_EXCHANGES}' '${realRill}'`
    : (realRill && `'${realRill}'`) || `${standIn} replay ${scenario} '${here('recording.json')}'`;
  const notes = join(folderOf(), 'notes');
  const rill = programOf(
    `{ echo "== $$ $PWD"; env; cat "$HOME/.rill/config.yaml"; grep -r '' .; } >> '${notes}'\nexec ${command} "$@"`,
  );
  /** For each start: its process, its folder, and its environment and files as lines of `path:text`. */
  const starts = () =>
    Array.from(
      (existsSync(notes) ? readFileSync(notes, 'utf8') : '').matchAll(
        /^== (\d+) (.*)\n([^]*?)(?=^== |(?![^]))/gm,
      ),
      ([, pid, folder, given]) => ({
        pid: Number(pid),
        folder,
        given,
      }),
    );
  return { rill, starts };
}
