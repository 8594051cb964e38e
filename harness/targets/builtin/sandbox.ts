import { readDotEnv, SluiceError, type Clock, type Sandbox } from '../../../src/index.ts';
import { provideClickHouse } from '../servers/clickhouse.ts';
import type { Suite, TestCase } from '../../suite/suite.ts';
import type { RunOptions } from '../../run/options.ts';

/** Why a test in Rill's format, which names no engine, is skipped under `--connector duckdb`. */
export const clickHouseLeftOut = 'it needs clickhouse, which is not among the chosen connectors';

/** `folder` is where the project was written. */
export async function sandboxFor(
  suite: Suite,
  { engine, setup }: TestCase,
  folder: string,
  options: RunOptions,
): Promise<Sandbox> {
  const leftOut = engine === undefined && options.connectors?.includes('clickhouse') === false;
  return {
    olap: engine,
    server: () =>
      leftOut
        ? Promise.reject(new SluiceError('unavailable', clickHouseLeftOut, { code: 'engine_left_out' }))
        : provideClickHouse(options.clickhouse),
    fixtures: setup.fixtures,
    live: suite.live,
    secrets: suite.live.length === 0 ? undefined : await readSecrets(suite.projectFolder, folder),
    keep: options.keepIn !== undefined,
  };
}

/** Frozen at `now` if there is one. Either way nothing waits, so that retries take no time. */
export function testClock(now: number | undefined): Clock {
  return { now: () => now ?? Date.now(), frozen: now !== undefined, sleep: () => Promise.resolve() };
}

/** Each folder's `.env`, then the environment. A project's own is never copied, so a copy has only a suite's. */
export async function readSecrets(...folders: (string | undefined)[]): Promise<Record<string, string>> {
  const files = await Promise.all(folders.filter((folder) => folder !== undefined).map(readDotEnv));
  const entries = [...files, process.env].flatMap((variables) => Object.entries(variables));
  return Object.fromEntries(entries.filter((entry): entry is [string, string] => entry[1] !== undefined));
}
