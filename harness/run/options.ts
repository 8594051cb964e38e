import type { EngineName } from '../suite/engine-names.ts';

export interface RunOptions {
  /** Run on these engines only. */
  readonly connectors?: readonly EngineName[] | undefined;
  /** `embedded`, `container` or a URL. */
  readonly clickhouse?: string | undefined;
  /** Milliseconds for each test, in place of the suite's own limits. `Infinity` is no limit. */
  readonly timeout?: number | undefined;
  /** Go on past a step whose result is wrong, since an update needs every step's. */
  readonly allSteps?: boolean | undefined;
  /** Leave the folders and databases behind, under this folder. */
  readonly keepIn?: string | undefined;
  /** Path in the project -> text that replaces that file for this run. */
  readonly files?: Readonly<Record<string, string>> | undefined;
  readonly signal?: AbortSignal | undefined;
}

export const defaultTimeout = 60_000;

/** Cases at a time: enough to keep the engines busy while JavaScript plans the next query and compares the last. */
export const overlap = 8;
