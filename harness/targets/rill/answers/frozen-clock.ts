// Rill's clock cannot be frozen. This tells the answers that read the clock from the many that do not.
import { SluiceError, type RuntimeEvent } from '../../../../src/base/index.ts';
import type { Request } from '../../../../src/index.ts';
import { compareAnswers, type Outcome } from '../../../compare/index.ts';
import type { ProjectPart } from '../copy/project-parts.ts';
import { textOf } from '../resolvers.ts';
import type { Witness } from '../witness.ts';

const clockFunctions =
  /\b(now\w*|today|yesterday|curdate|age|\w*current_(date|\w*time\w*)|(transaction_|utc_?|local)timestamp)\s*\(|\b(current_(date|time|timestamp)|localtime(stamp)?)\b/i;

/** Whether SQL, a template or a time expression in this text names the present. */
function namesThePresent(text: string): boolean {
  return clockFunctions.test(text) || /\b(now|ago)\b/i.test(text);
}

/** Such a model would get a partition for every period up to the real time, which may be thousands. */
export function partitionsReadClock({ resource, fixture }: ProjectPart): boolean {
  const partitions = !fixture && resource?.kind === 'model' ? resource.partitions : undefined;
  return partitions !== undefined && namesThePresent(textOf(partitions));
}

/**
 * Asks the built-in runtime at the frozen time and at the real one, and looks for any difference. Where it has
 * no answer at either, only the request's own `text` is left to go by, and that makes a reading `likely`.
 */
export async function clockReading(
  request: Request,
  { text, needed }: { readonly text: string; readonly needed: readonly ProjectPart[] },
  witnesses: { readonly frozen: Witness; readonly running: Witness },
): Promise<'certain' | 'likely' | undefined> {
  if (needed.some(partitionsReadClock)) return 'certain';
  // A schedule follows the clock, and so does a time range on a view with no rows.
  const mightRead = (each: string) => namesThePresent(each) || /\b(cron|every|\w*time_range\w*)\b/.test(each);
  if (![text, ...needed.map((part) => part.text)].some(mightRead)) return undefined;

  const [a, b] = await Promise.all([trace(witnesses.frozen, request), trace(witnesses.running, request)]);
  if (a.ranges !== b.ranges || !isSame(a.outcome, b.outcome)) return 'certain';
  if ('error' in a.outcome) {
    // A caller who is denied at both times must get no rows at any, so rows from Rill are a leak and no reason to skip.
    const isDenied = a.outcome.error instanceof SluiceError && a.outcome.error.kind === 'denied';
    return !isDenied && namesThePresent(text) ? 'likely' : undefined;
  }
  return clockFunctions.test(a.query) ? 'certain' : undefined;
}

async function trace(
  witness: Witness,
  request: Request,
): Promise<{ outcome: Outcome; ranges: string; query: string }> {
  const events: RuntimeEvent[] = [];
  const outcome = await witness.ask({ ...request, observer: (event) => events.push(event) });
  const last = events.findLast((event) => event.type === 'statement')?.sql ?? '';
  const ranges = JSON.stringify(events.filter(({ type }) => type === 'time_range'));
  // The last statement may only have built a model, whose use of the clock need not reach this answer.
  return { outcome, ranges, query: /^\W*(select|with|from)\b/i.test(last) ? last : '' };
}

function isSame(a: Outcome, b: Outcome): boolean {
  if ('answer' in a && 'answer' in b)
    return compareAnswers(a.answer, b.answer, { labels: ['frozen', 'running'] }).ok;
  return 'error' in a && 'error' in b && a.error.message === b.error.message;
}
