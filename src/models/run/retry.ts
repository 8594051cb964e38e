import { OutOfReachError } from '../../connectors/sandbox.ts';
import { messageOf } from '../../base/errors.ts';
import type { BuildContext } from '../build-context.ts';
import { throwIfAborted, untilAborted } from '../../base/async/abort.ts';

/** Tries a task as often as the model's `retry` allows, while its errors are among those listed. */
export async function withModelRetries<T>(
  { model, clock, signal, report }: BuildContext,
  task: () => Promise<T>,
): Promise<T> {
  const { attempts, delayMs: firstDelayMs, exponentialBackoff, ifErrorMatches } = model.retry;
  for (let attempt = 1; ; attempt++) {
    throwIfAborted(signal);
    try {
      return await task();
    } catch (error) {
      throwIfAborted(signal);
      const message = messageOf(error);
      if (
        attempt >= attempts ||
        error instanceof OutOfReachError ||
        !(await matchesAny(message, ifErrorMatches))
      )
        throw error;
      const delayMs = firstDelayMs * (exponentialBackoff ? 2 ** (attempt - 1) : 1);
      report({ type: 'retry', model: model.name, attempt, delayMs, error: message });
      await untilAborted(clock.sleep(delayMs, signal), signal);
    }
  }
}

async function matchesAny(message: string, patterns: readonly string[]): Promise<boolean> {
  const { RE2JS } = await import('re2js');
  return patterns.some((pattern) => RE2JS.compile(pattern).matcher(message).find());
}
