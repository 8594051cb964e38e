import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { exclusively, npmPackages } from '../../scripts/connectors/install.ts';
import { folderOf } from '../../testing/folder.ts';

test('on Vitest 3, the plugin names the version that it needs', async () => {
  const vitest = npmPackages('vitest@3.2.4');
  await exclusively('vitest', vitest.install);
  const plugin = fileURLToPath(new URL('plugin.ts', import.meta.url));
  const config = `import { sluice } from ${JSON.stringify(plugin)};\nexport default { plugins: [sluice()] };`;
  const cwd = folderOf({ 'vitest.config.mjs': config });
  const { stderr, status } = spawnSync(vitest.program('vitest'), ['run'], { cwd, encoding: 'utf8' });
  expect(stderr).toContain('Sluice needs Vitest 4.1 or later, and this one is 3.2.4');
  expect(status).toBe(1);
});
