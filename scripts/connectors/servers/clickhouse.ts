import { fileURLToPath } from 'node:url';
import { startClickHouseListeners } from '../../../harness/targets/servers/clickhouse-listeners.ts';
import { pythonPackages } from '../install.ts';
import type { Server } from '../server.ts';

/**
 * ClickHouse's real listeners, with the users that its image has under Testcontainers. The image removes
 * `default`. Here that user starts the listeners, so it stays, but it can read no table.
 */
export const clickhouse: Server = {
  install() {},

  async start({ port, atEnd }) {
    const server = await startClickHouseListeners({
      ports: { http: port },
      users: {
        default: '<password/><grants><query>GRANT SYSTEM ON *.*</query></grants>',
        test: '<password>test</password>',
      },
    });
    atEnd(() => server.close());
    return server.url.replace('//', '//test:test@');
  },
};

/** This release of chdb embeds ClickHouse 24.8. Only its library is used, which needs no other package. */
const oldChdb = pythonPackages('chdb==3.2.0', '--no-deps');

/** The oldest ClickHouse that Sluice supports. It cannot start its own listeners, so ours stands in front of it. */
export const oldestClickhouse: Server = {
  install: oldChdb.install,

  async start({ port, folder, launch }) {
    const script = fileURLToPath(new URL('clickhouse-24.8.py', import.meta.url));
    const env = { HOME: folder, AWS_EC2_METADATA_DISABLED: 'true' };
    await launch(oldChdb.program('python'), [script, String(port)], { env, stopSignal: 'SIGKILL' });
    return `http://127.0.0.1:${port}`;
  },
};
