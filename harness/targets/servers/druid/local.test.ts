import { expect, onTestFinished, test, vi } from 'vitest';
import { contentsOf, folderOf } from '../../../../testing/folder.ts';
import { druidJars } from './jars.ts';
import { startLocalDruid } from './local.ts';

function stubEnv(variables: Record<string, string>) {
  for (const [name, value] of Object.entries(variables)) vi.stubEnv(name, value);
  onTestFinished(() => void vi.unstubAllEnvs());
}

test('with no JDK, every worker of a run is told what to install', async () => {
  stubEnv({ JAVA_HOME: folderOf() });
  const run = folderOf();
  const outcomes = await Promise.allSettled([startLocalDruid(run), startLocalDruid(run)]);
  for (const { reason } of outcomes) expect(reason.message).toMatch(/a JDK is not installed\nInstall JDK 17/);
});

test('with no Maven, it says so and leaves nothing in the cache', async () => {
  const cache = folderOf();
  stubEnv({ PATH: folderOf(), XDG_CACHE_HOME: cache });
  await expect(druidJars()).rejects.toThrow('Maven is not installed');
  expect(contentsOf(cache)).toEqual({ sluice: null });
});
