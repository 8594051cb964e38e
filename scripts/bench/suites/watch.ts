import { spawn } from 'node:child_process';
import { on, once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { median, milliseconds } from '../measure.ts';
import { command } from './processes.ts';

/** The median time in watch mode from saving an edit to a suite until the end of its report, in seconds. */
export async function rerunSeconds(suite: string, rounds: number): Promise<number> {
  const child = spawn(process.execPath, [command, 'test', '--watch', suite], {
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const lines = createInterface(child.stdout);
  /** Only lines from now on count, since one save can cause a second run whose report would end the next wait. */
  async function untilPassed(): Promise<void> {
    for await (const [line] of on(lines, 'line', { close: ['close'] }) as AsyncIterable<[string]>)
      if (/^[1-9]\d* passed, 0 failed$/.test(line)) return;
      else if (/^\d+ passed/.test(line)) break;
    throw new Error('a run in watch mode failed');
  }

  const text = readFileSync(suite, 'utf8');
  const samples: number[] = [];
  try {
    await untilPassed();
    for (let round = 1; round <= rounds; round++) {
      await sleep(600);
      // The model's SQL changes, so that every test has to run again.
      writeFileSync(suite, text.replace(' AS one FROM', ` AS one, ${round} AS edit FROM`));
      samples.push(await milliseconds(untilPassed));
    }
  } finally {
    if (child.kill()) await once(child, 'exit');
    writeFileSync(suite, text);
  }
  return median(samples) / 1000;
}
