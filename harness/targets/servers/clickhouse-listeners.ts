// ClickHouse's own HTTP and native listeners, run out of chdb's library in a child process, on loopback only.
import { writeFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { SluiceError } from '../../../src/base/index.ts';
import { scratchFolder } from '../../process/scratch-folder.ts';
import { freePorts, ServerProcess } from '../../process/server-process.ts';

export interface ListenerOptions {
  /** More users by name, each as the XML inside its element, such as `<password>` and `<grants>`. */
  readonly users?: Readonly<Record<string, string>>;
  /** More XML for `<profiles>`. */
  readonly profiles?: string;
  /** More XML for the top of the configuration. */
  readonly config?: string;
  /** By default both are free ports. */
  readonly ports?: { readonly http?: number; readonly native?: number };
}

export interface ClickHouseListeners {
  /** The HTTP address. The user `default` may do everything, and has no password. */
  readonly url: string;
  readonly httpPort: number;
  readonly nativePort: number;
  /** Ends the process and removes its data. */
  close(): Promise<void>;
}

const startingTime = 60_000;

/** The listeners live as long as the last statement runs, so that one sleeps for a year. */
const statements =
  'SYSTEM START LISTEN TCP; SYSTEM START LISTEN HTTP; SELECT sleepEachRow(1) FROM numbers(31536000) ' +
  'SETTINGS max_block_size = 1, max_threads = 1, function_sleep_max_microseconds_per_block = 0 FORMAT Null';

/**
 * chdb's Node session cannot start listeners, but the library's command line can. ClickHouse checks the stack
 * that it runs on, so the call goes through ffi-rs, which uses the thread's own. koffi does not.
 */
const childScript = `
const [ffiPath, path, ...args] = process.argv.slice(1);
const { open, load, DataType: { Void, I32, StringArray, External, String: Text } } = require(ffiPath);
const call = (funcName, retType, paramsType, paramsValue) =>
  load({ library: 'chdb', funcName, retType, paramsType, paramsValue });
open({ library: 'chdb', path });
call('chdb_set_signal_handlers_enabled', Void, [I32], [0]);
const result = call('chdb_query_cmdline', External, [I32, StringArray], [args.length, args]);
console.error(call('chdb_result_error', Text, [External], [result]));
process.kill(process.pid, 'SIGKILL');`;

/** The optional package that the listeners need and that is not installed, if there is one. */
export function missingListenerPackage(): string | undefined {
  return ['chdb', 'ffi-rs'].find((name) => pathOfPackage(name) === undefined);
}

export function pathOfPackage(name: string): string | undefined {
  try {
    return createRequire(import.meta.url).resolve(name);
  } catch {
    return undefined;
  }
}

/** Starts a ClickHouse server with no data. It has no clusters, Replicated tables, `query_log` or `CREATE USER`. */
export async function startClickHouseListeners(options: ListenerOptions = {}): Promise<ClickHouseListeners> {
  const missing = missingListenerPackage();
  if (missing) throw new SluiceError('unavailable', `the package ${missing} is not installed`);
  const library = (await import('chdb/libchdb')).libchdbPath();
  const free = await freePorts(['http', 'native']);
  const { http: httpPort = free.http, native: nativePort = free.native } = options.ports ?? {};
  const folder = await scratchFolder('sluice-clickhouse');
  const configPath = join(folder.path, 'config.xml');
  await writeFile(configPath, configuration(configPath, options));

  const commandLine = [
    'clickhouse',
    `--config-file=${configPath}`,
    `--path=${join(folder.path, 'data')}`,
    '--listen_host=127.0.0.1',
    `--http_port=${httpPort}`,
    `--tcp_port=${nativePort}`,
    `--query=${statements}`,
  ];
  const server = new ServerProcess(
    process.execPath,
    ['--input-type=commonjs', '--eval', childScript, pathOfPackage('ffi-rs') ?? '', library, ...commandLine],
    { cwd: folder.path, env: { HOME: folder.path, AWS_EC2_METADATA_DISABLED: 'true' } },
  );
  const close = () => server.stop().then(() => folder.remove());

  const url = new URL(`http://127.0.0.1:${httpPort}`);
  const deadline = performance.now() + startingTime;
  while (!(await answersPing(url))) {
    if (server.ending !== undefined || performance.now() > deadline) {
      await close();
      throw new SluiceError(
        'unavailable',
        ['the embedded ClickHouse did not start', ...server.logTail(5)].join('\n'),
      );
    }
    await sleep(20);
  }
  return { url: url.origin, httpPort, nativePort, close };
}

function answersPing(url: URL): Promise<boolean> {
  return fetch(new URL('/ping', url), { signal: AbortSignal.timeout(1000) }).then(
    async (response) => (await response.text()).startsWith('Ok'),
    () => false,
  );
}

function configuration(path: string, options: ListenerOptions): string {
  const { users = {}, profiles = '', config = '' } = options;
  const administrator =
    '<password/><access_management>1</access_management><named_collection_control>1</named_collection_control>';
  const userElements = Object.entries({ default: administrator, ...users }).map(([name, xml]) => {
    const profile = xml.includes('<profile>') ? '' : '<profile>default</profile>';
    return `<${name}>${xml}${profile}<quota>default</quota><networks><ip>127.0.0.1</ip></networks></${name}>`;
  });
  return `<clickhouse>
  <timezone>UTC</timezone>
  <users_config>${xmlText(path)}</users_config>
  <profiles><default/>${profiles}</profiles>
  <quotas><default/></quotas>
  <users>${userElements.join('')}</users>
  ${config}
</clickhouse>`;
}

function xmlText(text: string): string {
  return text.replaceAll('&', '&amp;').replaceAll('<', '&lt;');
}
