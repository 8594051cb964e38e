import { SluiceError } from '../base/errors.ts';
import type { Model } from '../project/model.ts';
import type { ModelsProject } from './build-context.ts';

/** When the model's schedule next fires after `since`; undefined if it has none in this environment. */
export async function nextRefresh(
  { refresh }: Model,
  environment: string,
  since: number,
): Promise<number | undefined> {
  const { cron, everyMs, timeZone = 'UTC', disable, runInDev } = refresh;
  if (disable || (environment === 'dev' && !runInDev)) return undefined;
  const times = everyMs ? [since + everyMs] : [];
  if (cron !== undefined) {
    const { Cron } = await import('croner');
    times.push(new Cron(cron, { timezone: timeZone }).nextRun(new Date(since))?.getTime() ?? Infinity);
  }
  const soonest = Math.min(...times);
  return soonest === Infinity ? undefined : soonest;
}

interface ScheduleContext {
  readonly project: () => ModelsProject;
  readonly refreshedAt: (model: Model) => number | undefined;
  readonly refresh: (models: readonly string[]) => Promise<void>;
  readonly signal: AbortSignal;
}

/** The loop wakes at least this often, because a reload may bring a sooner schedule and a machine may sleep. */
const longestSleepMs = 60_000;

export async function followSchedules({
  project,
  refreshedAt,
  refresh,
  signal,
}: ScheduleContext): Promise<void> {
  const started = project().clock.now();
  const triedAt = new Map<string, number>();
  // A frozen clock moves only by a reload, after which a model that is due runs when it is read.
  while (!signal.aborted && !project().clock.frozen) {
    const { definition, environment, clock } = project();
    const times = new Map<string, number>();
    for (const model of definition.resources.filter((resource) => resource.kind === 'model')) {
      const since = Math.max(refreshedAt(model) ?? started, triedAt.get(model.name) ?? 0);
      times.set(model.name, (await nextRefresh(model, environment, since)) ?? Infinity);
    }
    const now = clock.now();
    const due = [...times].filter(([, time]) => time <= now).map(([name]) => name);
    for (const name of due) triedAt.set(name, now);
    try {
      await (due.length > 0
        ? refresh(due)
        : clock.sleep(Math.min(now + longestSleepMs, ...times.values()) - now, signal));
    } catch (error) {
      // A failed refresh has been reported as progress, and runs again at its next time.
      if (!(error instanceof SluiceError) && !signal.aborted) throw error;
    }
  }
}
