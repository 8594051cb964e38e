// `npm run test:rill [-- --record] [Vitest's arguments]`: runs the Rill target's tests on the program that
// SLUICE_RILL names. With --record, what it answers becomes the recording that `npm test` replays.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { resourceList } from '../harness/targets/rill/process/resources.ts';

const recordingPath = 'testing/rill/recording.json';

/** Keeps of a reply only what the target reads, so that the recording stays short. Rows are kept whole. */
function shortened(route: string, reply: string): string {
  if (!/^\/(v1\/ping|resources|query\/resolver) /.test(route)) return reply;
  const body = JSON.parse(reply.slice(4)) as Record<string, unknown>;
  const { data, meta: _, time: __, ...rest } = body;
  const isEmpty = (value: unknown) =>
    value === null || value === '' || (Array.isArray(value) && value.length === 0);
  const read = route.startsWith('/resources') ? resourceList.parse(body) : rest;
  const kept = JSON.stringify(read, (key, value: unknown) =>
    key === 'nullable' || isEmpty(value) ? undefined : value,
  );
  return reply.slice(0, 4) + JSON.stringify({ ...(JSON.parse(kept) as object), data });
}

function writeRecording(exchanges: string): void {
  const recording: Record<string, Record<string, string[]>> = {};
  for (const line of exchanges.trim().split('\n')) {
    const [scenario, name, whole] = JSON.parse(line) as [string, string, string];
    const reply = shortened(name, whole);
    const earlier = (recording[scenario] ??= {})[name] ?? [];
    // Of the replies to a poll, only the last is kept.
    recording[scenario][name] = name.startsWith('/resources') ? [reply] : [...earlier, reply];
  }
  for (const exchange of Object.values(recording))
    for (const [name, replies] of Object.entries(exchange))
      if (new Set(replies).size === 1) exchange[name] = replies.slice(0, 1);
  const sorted = Object.entries(recording).sort(([a], [b]) => (a < b ? -1 : 1));
  const text = JSON.stringify(Object.fromEntries(sorted), null, 1);
  writeFileSync(recordingPath, `${text.replace(/\[\n +(".*")\n +\]/g, '[$1]')}\n`);
}

if (process.env.SLUICE_RILL) {
  const args = process.argv.slice(2).filter((each) => each !== '--record');
  const folder = process.argv.includes('--record')
    ? mkdtempSync(join(tmpdir(), 'sluice-recording-'))
    : undefined;
  const exchanges = folder && join(folder, 'exchanges.jsonl');
  const tests = folder ? ['harness/targets/rill/target.test.ts'] : args;
  const { status } = spawnSync(process.execPath, ['node_modules/vitest/vitest.mjs', 'run', ...tests], {
    stdio: 'inherit',
    env: { ...process.env, SLUICE_TESTS: 'rill', SLUICE_RILL_EXCHANGES: exchanges },
  });
  if (exchanges && status === 0) writeRecording(readFileSync(exchanges, 'utf8'));
  if (folder) rmSync(folder, { recursive: true });
  process.exitCode = status ?? 1;
} else {
  console.log('Skipped, since SLUICE_RILL does not name a Rill program.');
}
