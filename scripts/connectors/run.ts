// `npm run test:connectors [-- --servers=postgres,mariadb] [Vitest's arguments]`: installs and starts the
// servers on loopback, runs the `*.connectors.test.ts` files and the suites of `testdata/` against them, and stops them.
import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { messageOf } from '../../src/base/errors.ts';
import { Hosting } from './hosting.ts';
import type { Server } from './server.ts';
import { servers } from './servers.ts';

const root = fileURLToPath(new URL('../..', import.meta.url));
const serversFlag = '--servers=';

// The vendors' SDKs would otherwise ask the cloud's metadata address who they are.
Object.assign(process.env, {
  AWS_EC2_METADATA_DISABLED: 'true',
  METADATA_SERVER_DETECTION: 'none',
  SNOWFLAKE_DISABLE_PLATFORM_DETECTION: 'true',
});

const hosting = new Hosting();
let vitest: ChildProcess | undefined;

function chosenServers(flag: string | undefined): Record<string, Server> {
  const names = flag?.slice(serversFlag.length).split(',').filter(Boolean) ?? Object.keys(servers);
  const chosen = names.map((name): [string, Server] => {
    const server = servers[name];
    if (!server)
      throw new Error(`there is no server "${name}"; there are ${Object.keys(servers).join(', ')}`);
    return [name, server];
  });
  return Object.fromEntries(chosen);
}

async function main(args: readonly string[]): Promise<number> {
  const urls = await hosting.host(chosenServers(args.find((each) => each.startsWith(serversFlag))));
  const forVitest = args.filter((each) => !each.startsWith(serversFlag));
  vitest = spawn(process.execPath, ['node_modules/vitest/vitest.mjs', 'run', ...forVitest], {
    cwd: root,
    stdio: 'inherit',
    env: { ...process.env, SLUICE_TESTS: 'connectors', SLUICE_TEST_SERVERS: JSON.stringify(urls) },
  });
  await once(vitest, 'exit');
  return vitest.exitCode ?? 1;
}

hosting.stopOnSignal((signal) => vitest?.kill(signal));

try {
  process.exitCode = await main(process.argv.slice(2));
} catch (error) {
  console.error(messageOf(error));
  process.exitCode = 1;
} finally {
  await hosting.stop();
}
