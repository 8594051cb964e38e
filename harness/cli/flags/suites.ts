// The flags that `test` and `mutate` share.
import { InvalidArgumentError, type Command } from 'commander';
import { parseClickHouseSource, parseEngineNames } from '../../suite/engine-names.ts';
import { splitList } from '../../vitest/settings.ts';

/** Gives the timeout in milliseconds. */
export async function checkRunFlags(
  flags: { readonly clickhouse?: string; readonly timeout?: string },
  command: Command,
): Promise<number | undefined> {
  try {
    if (flags.clickhouse !== undefined) parseClickHouseSource(flags.clickhouse);
  } catch (error) {
    command.error(`error: --clickhouse: ${(error as Error).message}`);
  }
  if (flags.timeout === undefined) return undefined;
  const { parseTimeout } = await import('../../suite/timeout.ts');
  return (
    parseTimeout(flags.timeout) ??
    command.error('error: --timeout takes seconds or a duration, such as 90s or 5m')
  );
}

/** A flag that may be repeated, or hold several values with commas between. */
export function list(parse: (value: string) => string): (text: string, before?: string[]) => string[] {
  return (text, before = []) => {
    try {
      return [...before, ...splitList(text).map(parse)];
    } catch (error) {
      throw new InvalidArgumentError((error as Error).message);
    }
  };
}

export const parseEngines = list((name) => parseEngineNames([name]).join());

export function parsePercent(text: string): number {
  const percent = /^\d+(\.\d+)?%?$/.test(text) ? Number.parseFloat(text) : Infinity;
  if (percent > 100) throw new InvalidArgumentError('It is a number from 0 to 100.');
  return percent;
}
