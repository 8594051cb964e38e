// Flags that the commands on a project folder share. Nothing here loads the runtime.
import { type Command, InvalidArgumentError } from 'commander';
import type { RuntimeOptions } from '../../../src/index.ts';

type Mapping<Value> = Readonly<Record<string, Value>>;

export interface ProjectFlags {
  readonly environment: string;
  readonly var?: Mapping<string>;
}

export interface CallerFlags {
  readonly user?: string;
  readonly attr?: Mapping<unknown>;
  readonly attributes?: Mapping<unknown>;
}

export function withProjectFlags(command: Command): Command {
  return command
    .argument('[project]', "the project's folder", '.')
    .option(
      '--environment <name>',
      'the environment; "dev" or "prod" applies that section of each file',
      'dev',
    )
    .option('--var <name=value>', 'set a project variable (may be repeated)', nameValuePairs(String));
}

export function runtimeOptions(flags: ProjectFlags): RuntimeOptions {
  return { environment: flags.environment, variables: flags.var };
}

export function withCallerFlags(command: Command): Command {
  return command
    .option(
      '--user <email>',
      'who is asking; a user from mock_users in rill.yaml gets the attributes listed there',
    )
    .option(
      '--attr <name=value>',
      'set an attribute of the user to text, true, false or a JSON list (may be repeated)',
      nameValuePairs(attribute),
    )
    .option('--attributes <json>', "set the user's attributes from a JSON object", parseJsonObject);
}

export function nameValuePairs<Value>(parse: (text: string) => Value) {
  return (text: string, before: Mapping<Value> = {}): Mapping<Value> => {
    const at = text.indexOf('=');
    if (at < 1) throw new InvalidArgumentError('Write it as name=value.');
    return { ...before, [text.slice(0, at)]: parse(text.slice(at + 1)) };
  };
}

export function parseJsonObject(text: string): Mapping<unknown> {
  const value = json(text);
  if (typeof value === 'object' && value !== null && !Array.isArray(value)) return value as Mapping<unknown>;
  throw new InvalidArgumentError('It must be a JSON object, such as {"tenant": "acme"}.');
}

export function wholeNumberParser(least: number, most = Infinity): (text: string) => number {
  return (text) => {
    if (/^\d{1,15}$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    const range = most === Infinity ? `from ${least} up` : `from ${least} to ${most}`;
    throw new InvalidArgumentError(`It must be a whole number ${range}.`);
  };
}

/** Reads a flag that holds a time limit, as milliseconds. A bad value is a usage error. */
export async function readDurationFlag(
  command: Command,
  flag: string,
  text: string | undefined,
): Promise<number | undefined> {
  if (text === undefined) return undefined;
  const { parseTimeout } = await import('../../suite/timeout.ts');
  return parseTimeout(text) ?? command.error(`error: ${flag} takes seconds or a duration, such as 90s or 5m`);
}

/** Digits stay text, to keep `007` whole. `false` is parsed, since any text is true in a template. */
function attribute(text: string): unknown {
  return /^(true$|false$|[[{])/.test(text) ? json(text) : text;
}

function json(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    throw new InvalidArgumentError(`It is not JSON: ${(error as Error).message}.`);
  }
}
