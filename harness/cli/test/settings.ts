import type { SettledChoices } from '../../run/choices.ts';
import type { Style } from '../../run/describe.ts';
import { escapeRegExp } from '../../text/display.ts';
import type { Shard } from './flags.ts';

/** How each suite of a run is to be run. It is plain data, since it may go to a worker. */
export interface TestSettings extends SettledChoices {
  readonly update: boolean;
  readonly strict: boolean | undefined;
  readonly timeout: number | undefined;
  /** The text of `-t`. */
  readonly testNamePattern: string | undefined;
  /** The report lists the tests that the pattern leaves out, so they must be read too. */
  readonly listsUnselected: boolean;
  readonly explain: boolean | undefined;
  /** Give each test's diff and SQL as data, for the HTML report. */
  readonly details: boolean;
  readonly coverage: boolean | undefined;
  readonly keepIn: string | undefined;
  /** Set where the tests of each suite are dealt out, because there are fewer suites than shards. */
  readonly shard: Shard | undefined;
  /** The run's temporary folder, which the command removes however its workers end. */
  readonly scratch: string;
  /** The words that start a command to run a suite. */
  readonly command: readonly string[];
  readonly style: Style;
}

/** Matches text as an expression and as plain text, so that a pasted title with brackets matches too. */
export function titlePattern(text: string | undefined): RegExp | undefined {
  if (text === undefined) return undefined;
  try {
    return new RegExp(`${new RegExp(text).source}|${escapeRegExp(text)}`);
  } catch {
    return new RegExp(escapeRegExp(text));
  }
}

export function inShard<Item>(items: readonly Item[], { index, count }: Shard): Item[] {
  return items.filter((_, position) => position % count === index - 1);
}
