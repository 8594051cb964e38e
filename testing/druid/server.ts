import { inject, onTestFinished } from 'vitest';
import { provideDruid } from '../../harness/targets/servers/druid/provide.ts';
import type {} from '../../harness/vitest/register.ts';
import { integerType, listOf, stringType, timestampType } from '../../src/base/index.ts';
import { openScratchEngine } from '../../src/index.ts';

/** The URL of the Druid that this run's suites use. */
export function druidUrl(): Promise<string> {
  return provideDruid(inject('sluice'));
}

/** Loads a table `visits` of one row, for the current test. `stored` is its name on the server. */
export async function tablesWith(n: number) {
  const tables = await openScratchEngine('druid', {
    server: { kind: 'url', url: await druidUrl() },
    folder: '.',
  });
  onTestFinished(() => tables.close().then(() => {}));
  const types = { __time: timestampType, n: integerType, town: stringType, tags: listOf(stringType) };
  const columns = Object.entries(types).map(([name, type]) => ({ name, type }));
  await tables.load('visits', { columns, rows: [['2024-03-04T10:00:00Z', n, 'Vejle', ['new', 'web']]] });
  const stored = /"(sluice_\w+)"/.exec(await tables.confine('SELECT n FROM visits'))?.[1];
  return { ...tables, stored };
}
