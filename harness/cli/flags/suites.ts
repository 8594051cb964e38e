// The flags that the commands that run suites share.
import { InvalidArgumentError, type Command } from 'commander';
import { parseClickHouseSource, parseDruidSource, parseEngineNames } from '../../suite/engine-names.ts';
import { splitList } from '../../run/choices.ts';
import { readDurationFlag } from './project.ts';

/** Adds the flags that say where an engine that needs a server comes from. */
export function withServerFlags(command: Command): Command {
  return command
    .option(
      '--clickhouse <source>',
      'where ClickHouse runs: "embedded" (the default, if installed), "container" or your server\'s URL',
    )
    .option('--druid <source>', 'where Druid runs: "local" (the default) or your server\'s URL');
}

/** Checks `--clickhouse`, `--druid` and `--timeout`, and returns the timeout in milliseconds. */
export async function checkSuiteFlags(
  flags: { readonly clickhouse?: string; readonly druid?: string; readonly timeout?: string },
  command: Command,
): Promise<number | undefined> {
  for (const [name, parse] of [
    ['clickhouse', parseClickHouseSource],
    ['druid', parseDruidSource],
  ] as const) {
    const source = flags[name];
    try {
      if (source !== undefined) parse(source);
    } catch (error) {
      command.error(`error: --${name}: ${(error as Error).message}`);
    }
  }
  return readDurationFlag(command, '--timeout', flags.timeout);
}

/** Parses a flag that may be repeated, or may hold several values with commas between. */
export function listParser(parse: (value: string) => string): (text: string, before?: string[]) => string[] {
  return (text, before = []) => {
    try {
      return [...before, ...splitList(text).map(parse)];
    } catch (error) {
      throw new InvalidArgumentError((error as Error).message);
    }
  };
}

export const parseEngines = listParser((name) => parseEngineNames([name]).join());

export function parsePercent(text: string): number {
  const percent = /^\d+(\.\d+)?%?$/.test(text) ? Number.parseFloat(text) : Infinity;
  if (percent > 100) throw new InvalidArgumentError('It must be a number from 0 to 100.');
  return percent;
}
