// `npm run test:browser [-- Vitest's arguments]`: runs the `*.browser.test.ts` files in Chromium.
import { spawnSync } from 'node:child_process';
import { provideChromium } from './chromium.ts';

const { status } = spawnSync(
  process.execPath,
  ['node_modules/vitest/vitest.mjs', 'run', ...process.argv.slice(2)],
  {
    stdio: 'inherit',
    env: { ...process.env, SLUICE_TESTS: 'browser', SLUICE_BROWSER: provideChromium() },
  },
);
process.exitCode = status ?? 1;
