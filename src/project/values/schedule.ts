import type { YamlSection } from '../files/yaml-section.ts';
import type { RefreshSchedule } from '../model.ts';
import { parseCron } from './cron.ts';
import { parseDuration } from './duration.ts';
import { readZone } from './zone.ts';

/**
 * Reads a resource's `refresh`. `refUpdateWhenTimed` is the default of `ref_update` beside `cron` or `every`.
 * Rill does not look at a value that it will not use, so a fault in one is only a warning.
 */
export function readSchedule(
  resource: YamlSection,
  environment: string,
  refUpdateWhenTimed = true,
): RefreshSchedule {
  const block = resource.mapping('refresh') ?? resource.at('refresh');
  const disable = block.flag('disable') ?? false;
  const runInDev = block.flag('run_in_dev') ?? false;
  const runsOnTime = !disable && (runInDev || environment !== 'dev');
  const timing = runsOnTime ? block : block.onlyWarning();

  const cron = timing.parsed('cron', parseCron);
  if (cron && !cron.rillReads) timing.differs('cron-syntax', ['cron']);
  const everyMs = timing.parsed('every', parseDuration) ?? cron?.everyMs;
  const timeZone = readZone(disable ? timing : block, 'time_zone');
  const isTimed = runsOnTime && (cron !== undefined || everyMs !== undefined);
  const refUpdate = block.flag('ref_update') ?? (!isTimed || refUpdateWhenTimed);
  block.close();
  return { cron: cron?.pattern, everyMs, timeZone: cron?.timeZone ?? timeZone, disable, refUpdate, runInDev };
}
