// `npm run bench [-- topic…]`: each topic in a process of its own, one at a time, on a fresh build.
import './setup.mjs';
import { execSync, spawnSync } from 'node:child_process';
import { cpus } from 'node:os';

const topics = [
  'command',
  'suites',
  'scaling',
  'compile',
  'rollup',
  'transfer',
  'partitions',
  'serve',
  'mutate',
  'postgres',
  'rill',
  'druid',
];
const chosen = process.argv.length > 2 ? process.argv.slice(2) : topics;
const unknown = chosen.find((topic) => !topics.includes(topic));
if (unknown) {
  console.error(`There is no benchmark "${unknown}". There are: ${topics.join(', ')}.`);
  process.exit(2);
}

execSync('npm run --silent build', { stdio: 'inherit' });
console.log(`Node ${process.version}, ${cpus().length} cores of ${cpus()[0]?.model}`);
for (const topic of chosen) {
  const { status } = spawnSync(process.execPath, ['--import', 'tsx', `scripts/bench/${topic}.ts`], {
    stdio: 'inherit',
  });
  if (status !== 0) process.exitCode = 1;
}
