import type { Place } from '../base/errors.ts';
import type { Observer } from '../base/events.ts';
import type { Result } from '../base/values/result.ts';

export type RefreshProgress = { readonly model: string } & (
  | { readonly type: 'started'; readonly mode: 'full' | 'incremental' }
  | {
      readonly type: 'partition';
      /** `refresh` takes the key or the label as its `partition`. */
      readonly key: string;
      readonly label: string;
      readonly done: number;
      readonly total: number;
      readonly error: string | undefined;
    }
  | { readonly type: 'retry'; readonly attempt: number; readonly delayMs: number; readonly error: string }
  | { readonly type: 'warning'; readonly message: string; readonly place: Place }
  | {
      readonly type: 'finished';
      readonly milliseconds: number;
      readonly error: string | undefined;
      readonly place?: Place | undefined;
    }
);

export interface RefreshOptions {
  /** By default, all models. What they read is brought up to date first, and what reads them follows. */
  readonly models?: readonly string[] | undefined;
  /** Build the named models again from nothing. */
  readonly full?: boolean | undefined;
  /** Run only these partitions of the one named model: each a key, a label, or one of its row's values. */
  readonly partition?: string | readonly string[] | undefined;
  /** For a test: the rows that the one named incremental model is to hold, as if earlier runs had written them. */
  readonly earlierRows?: Result | undefined;
  /** Receives the warnings of the models that run, and advice on those that fail. */
  readonly observer?: Observer | undefined;
  readonly onProgress?: ((progress: RefreshProgress) => void) | undefined;
  readonly signal?: AbortSignal | undefined;
}
