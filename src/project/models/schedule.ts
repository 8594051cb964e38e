import { z } from 'zod';
import { messageOf } from '../../base/errors.ts';
import { checkTimeZone } from '../../time/zone.ts';
import { parseDuration } from '../duration.ts';
import type { RefreshSchedule, RetryPolicy } from '../model.ts';
import { checkCron, checkRegex } from '../files/patterns.ts';
import type { YamlSection } from '../files/yaml-section.ts';

const transientErrors = ['.*OvercommitTracker.*', '.*Bad Gateway.*', '.*Timeout.*', '.*Connection refused.*'];

const regexSchema = z.string().check((context) => {
  try {
    checkRegex(context.value);
  } catch (error) {
    context.issues.push({ code: 'custom', message: messageOf(error), input: context.value });
  }
});

export function readSchedule(model: YamlSection): RefreshSchedule {
  const block = model.mapping('refresh') ?? model.at('refresh');
  const interval = /^@every +(.*)/.exec(block.text('cron') ?? '')?.[1];
  const schedule = {
    cron: interval === undefined ? block.parsed('cron', checkCron) : undefined,
    everyMs:
      block.parsed('every', parseDuration) ??
      (interval === undefined ? undefined : block.parsed('cron', () => parseDuration(interval))),
    timeZone: block.parsed('time_zone', checkTimeZone),
    disable: block.flag('disable') ?? false,
    refUpdate: block.flag('ref_update') ?? true,
    runInDev: block.flag('run_in_dev') ?? false,
  };
  block.close();
  return schedule;
}

export function readRetry(model: YamlSection): RetryPolicy {
  const block = model.mapping('retry') ?? model.at('retry');
  const retry = {
    attempts: block.get('attempts', z.int().min(0)) ?? 3,
    delayMs: block.parsed('delay', parseDuration) ?? 5000,
    exponentialBackoff: block.flag('exponential_backoff') ?? true,
    ifErrorMatches: block.get('if_error_matches', z.array(regexSchema)) ?? transientErrors,
  };
  block.close();
  return retry;
}
