import { spawnSync } from 'node:child_process';
import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { median, printRatio } from '../measure.ts';

export interface Cost {
  readonly seconds: number;
  /** The sum of each process's peak. Only where it was asked for. */
  readonly megabytes: number;
}

export const besideThis = (path: string): string => fileURLToPath(new URL(path, import.meta.url));

export const command = besideThis('../../../dist/harness/cli/main.js');

const scratch = mkdtempSync(join(tmpdir(), 'sluice-bench-'));
process.once('exit', () => rmSync(scratch, { recursive: true, force: true }));

export const scratchFolder = (): string => mkdtempSync(join(scratch, 'part-'));

/** Runs a Node program to its end, and throws unless it succeeds. */
export function node(args: readonly string[], { weigh = false } = {}): Cost {
  const peaks = scratchFolder();
  const weighing = {
    NODE_OPTIONS: `--import=${new URL('note-peak.mjs', import.meta.url).href}`,
    PEAKS: peaks,
  };
  const start = performance.now();
  const { status, stdout, stderr } = spawnSync(process.execPath, args, {
    env: { ...process.env, ...(weigh && weighing) },
    encoding: 'utf8',
    maxBuffer: Infinity,
  });
  const seconds = (performance.now() - start) / 1000;
  if (status !== 0) throw new Error(`node ${args.join(' ')} failed:\n${`${stdout}${stderr}`.slice(-3000)}`);
  const kilobytes = readdirSync(peaks).map((name) => Number(readFileSync(join(peaks, name), 'utf8')));
  return { seconds, megabytes: kilobytes.reduce((sum, each) => sum + each, 0) / 1024 };
}

export function sluiceTest(args: readonly string[], options?: { weigh: boolean }): Cost {
  return node([command, 'test', ...args], options);
}

/** The median cost of each piece of work. They take turns, so that a busy moment hits all alike. */
export function inTurns<Name extends string>(
  rounds: number,
  work: Record<Name, () => Cost>,
): Record<Name, Cost> {
  const entries = Object.entries<() => Cost>(work);
  const samples = Array.from({ length: rounds }, () => entries.map(([, run]) => run()));
  const middle = (index: number, key: keyof Cost) => median(samples.map((round) => round[index]?.[key] ?? 0));
  return Object.fromEntries(
    entries.map(([name], index) => [
      name,
      { seconds: middle(index, 'seconds'), megabytes: middle(index, 'megabytes') },
    ]),
  ) as Record<Name, Cost>;
}

type Timed = Pick<Cost, 'seconds'>;

export function compareTimes(title: string, work: Timed, beside: Timed, atMost?: number): void {
  const detail = `${work.seconds.toFixed(2)} s, ${beside.seconds.toFixed(2)} s`;
  printRatio(title, work.seconds / beside.seconds, atMost === undefined ? undefined : { atMost }, detail);
}
