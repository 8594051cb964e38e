import { SluiceError } from '../../../src/base/index.ts';
import type { EngineServer } from '../../../src/index.ts';
import { pathOfPackage } from './clickhouse-listeners.ts';
import { startContainer } from './container.ts';

const started = new Map<string, Promise<EngineServer>>();

/**
 * The server for `embedded`, `container` or a URL; by default embedded where that is installed, else a
 * container. Each is started, or fails to start, once in a process.
 */
export function provideClickHouse(source: string | undefined): Promise<EngineServer> {
  const server = started.get(source ?? '') ?? start(source);
  started.set(source ?? '', server);
  return server;
}

async function start(source: string | undefined): Promise<EngineServer> {
  if (source !== undefined && source !== 'embedded' && source !== 'container')
    return { kind: 'url', url: source };
  if (source !== 'container' && pathOfPackage('chdb')) return { kind: 'embedded' };

  const faults = source === 'container' ? [] : ['the package chdb is not installed'];
  if (source !== 'embedded') {
    const container = await startContainer();
    if ('url' in container) return { kind: 'url', url: container.url };
    faults.push(container.fault);
  }
  throw new SluiceError(
    'unavailable',
    `ClickHouse cannot start: ${faults.join(', and ')}\n` +
      'Embed it with "npm install chdb@3.4", start Docker for --clickhouse container, or give --clickhouse <url>.',
  );
}
