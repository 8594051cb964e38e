// Rill's clock cannot be frozen. This tells the answers that read the clock from the many that do not.
import type { RuntimeEvent } from '../../../../src/base/index.ts';
import type { Request } from '../../../../src/index.ts';
import { compareAnswers, type Outcome } from '../../../compare/index.ts';
import type { Witness } from '../witness.ts';

const clockFunctions =
  /\b(now\w*|today|yesterday|curdate|age|ago|\w*current_\w+|(transaction_|utc_?|local)timestamp)\s*\(|\b(current_(date|time|timestamp)|localtime(stamp)?)\b/i;

/** Whether SQL, a template or a time expression in this text might read the clock. Most that might do not. */
export function mentionsClock(text: string): boolean {
  return clockFunctions.test(text) || /\b(now|ago|cron|every|time_range\w*)\b/i.test(text);
}

/** Asks the built-in runtime at the frozen time and at the real one, and looks for any difference. */
export async function readsClock(request: Request, frozen: Witness, running: Witness): Promise<boolean> {
  const [a, b] = await Promise.all([trace(frozen, request), trace(running, request)]);
  if (a.ranges !== b.ranges || clockFunctions.test(a.statement)) return true;
  if ('answer' in a.outcome && 'answer' in b.outcome)
    return !compareAnswers(a.outcome.answer, b.outcome.answer, { labels: ['frozen', 'running'] }).ok;
  return !(
    'error' in a.outcome &&
    'error' in b.outcome &&
    a.outcome.error.message === b.outcome.error.message
  );
}

async function trace(
  witness: Witness,
  request: Request,
): Promise<{ outcome: Outcome; ranges: string; statement: string }> {
  const events: RuntimeEvent[] = [];
  const outcome = await witness.ask({ ...request, observer: (event) => events.push(event) });
  // A refusal comes before any query, so the last statement would be one that built a model.
  const last = 'answer' in outcome ? events.findLast((event) => event.type === 'statement') : undefined;
  const ranges = JSON.stringify(events.filter(({ type }) => type === 'time_range'));
  return {
    outcome,
    ranges,
    statement: /^\W*(select|with|from)\b/i.test(last?.sql ?? '') ? (last?.sql ?? '') : '',
  };
}
