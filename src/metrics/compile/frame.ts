import { SluiceError } from '../../base/errors.ts';
import type { Dialect } from '../../sql/dialect.ts';
import { compareGrains, grainLength, isGrain } from '../../time/grain.ts';

/** Matches `INTERVAL 2 DAY`, `INTERVAL '2' DAYS` or `INTERVAL '2 days'` as the bound of a window frame. */
const interval = /\bINTERVAL\s*'?\s*(\d+)\s*'?\s*([a-z]+?)s?\b'?(?=\s*(?:PRECEDING|FOLLOWING)\b)/gi;

/**
 * Rewrites a window frame in seconds, for an engine that has no `RANGE … INTERVAL`. It gives undefined if the
 * frame can run as it is written.
 */
export function frameInSeconds(frame: string | undefined, dialect: Dialect): string | undefined {
  if (frame === undefined || dialect.hasIntervalFrames) return undefined;
  const rewritten = frame.replace(interval, (written, count: string, word: string) => {
    const unit = word.toLowerCase();
    if (isGrain(unit) && compareGrains(unit, 'second') >= 0 && compareGrains(unit, 'week') <= 0)
      return `${(Number(count) * grainLength[unit]) / 1000} `;
    throw new SluiceError(
      'request',
      `on ${dialect.syntax.name} a frame's interval is in seconds to weeks, not ${written}; use ROWS, with a time spine`,
    );
  });
  return rewritten === frame ? undefined : rewritten;
}
