import { TemplateFailure } from './failure.ts';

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

/** The steps that it costs to handle this much data. */
export function costOf(items: number, characters: number): number {
  return items / 16 + characters / 64;
}
