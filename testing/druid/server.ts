import { inject } from 'vitest';
import { provideDruid } from '../../harness/targets/servers/druid/provide.ts';
import type {} from '../../harness/vitest/register.ts';

/** The URL of the Druid that this run's suites use. */
export function druidUrl(): Promise<string> {
  return provideDruid(inject('sluice'));
}
