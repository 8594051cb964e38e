import { SluiceError, type ErrorCode, type SourceText } from '../../base/errors.ts';

/** An error in a template or its data. It has an offset but no file, since parsed templates are shared. */
export class TemplateFailure extends Error {
  readonly kind: 'request' | 'limit';
  offset: number | undefined;
  code: ErrorCode | undefined;

  constructor(message: string, offset?: number, kind: 'request' | 'limit' = 'request') {
    super(message);
    this.kind = kind;
    this.offset = offset;
  }
}

export function fail(message: string, offset?: number): never {
  throw new TemplateFailure(message, offset);
}

/** Returns the result of `attempt`, or `fallback` if its input was bad. An exceeded limit is still thrown. */
export function orElse<T, F>(attempt: () => T, fallback: F): T | F {
  try {
    return attempt();
  } catch (error) {
    if (error instanceof TemplateFailure && error.kind === 'request') return fallback;
    throw error;
  }
}

/** Runs `work`, and reports a failure at its place in the user's file. */
export function within<T>(source: Pick<SourceText, 'placeAt'>, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof TemplateFailure)) throw error;
    throw new SluiceError(error.kind, `template: ${error.message}`, {
      code: error.code,
      place: source.placeAt(error.offset ?? 0),
    });
  }
}

export const templateLimits = {
  /** Actions, calls and loop turns in one render. A call also pays for the data that it handles. */
  steps: 1_000_000,
  /** Nesting of blocks, parentheses and template calls, and of data. */
  depth: 300,
  /** Characters in the output, or in any one value. */
  characters: 8_000_000,
  /** Items in any one list or map. */
  items: 1_000_000,
} as const;

const subjects = {
  steps: 'steps in one render',
  depth: 'levels of nesting',
  characters: 'characters of output',
  items: 'items in one value',
} as const;

export function checkLimit(limit: keyof typeof templateLimits, amount: number, offset?: number): void {
  if (amount <= templateLimits[limit]) return;
  throw new TemplateFailure(
    `over the limit of ${templateLimits[limit].toLocaleString('en-US')} ${subjects[limit]}`,
    offset,
    'limit',
  );
}

/** How many of a render's steps a call pays for handling this much data. */
export function costOf(items: number, characters: number): number {
  return items / 16 + characters / 64;
}
