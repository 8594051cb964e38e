// `npm run test:druid [Vitest's arguments]`: runs the tests that need Druid, on a local one or on SLUICE_DRUID.
import { spawnSync } from 'node:child_process';

const vitest = ['node_modules/vitest/vitest.mjs', 'run', ...process.argv.slice(2)];
const env = { ...process.env, SLUICE_TESTS: 'druid' };
process.exitCode = spawnSync(process.execPath, vitest, { stdio: 'inherit', env }).status ?? 1;
