import { UnsupportedError, type TargetOptions } from '../target.ts';
import {
  missingListenerPackage,
  startClickHouseListeners,
  type ClickHouseListeners,
} from './clickhouse-listeners.ts';
import { provideClickHouse } from './clickhouse.ts';
import { provideDruid } from './druid/provide.ts';

/** A column that a model derives from a fixture's is Nullable, which it need not be in production. */
const nullableKeys = '<merge_tree><allow_nullable_key>1</allow_nullable_key></merge_tree>';

/** The engines' servers for a target in another process, which cannot use an embedded one. It must be closed. */
export class NetworkServers {
  readonly #options: TargetOptions;
  #listeners: Promise<ClickHouseListeners> | undefined;

  constructor(options: TargetOptions) {
    this.#options = options;
  }

  /** The URL of a ClickHouse server. Rejects with an `UnsupportedError` if none was given and none can start. */
  async clickHouse(): Promise<string> {
    const source = this.#options.clickhouse;
    if (source !== undefined && source !== 'embedded') return urlFrom(source);
    const missing = missingListenerPackage();
    if (!missing) return (await (this.#listeners ??= startClickHouseListeners({ config: nullableKeys }))).url;

    const unsupported = new UnsupportedError(
      `Rill needs a ClickHouse server: give --clickhouse <url> or --clickhouse container, or install the package ${missing}`,
    );
    if (source === 'embedded') throw unsupported;
    return urlFrom('container').catch(() => Promise.reject(unsupported));
  }

  druid(): Promise<string> {
    return provideDruid(this.#options);
  }

  async close(): Promise<void> {
    await (await this.#listeners?.catch(() => undefined))?.close();
  }
}

async function urlFrom(source: string): Promise<string> {
  const server = await provideClickHouse(source);
  if (server.kind !== 'url') throw new Error(`"${source}" gave no server`);
  return server.url;
}
