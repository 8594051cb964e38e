// The settings of the local Druid. It listens on loopback only, and sends nothing anywhere.
import { join } from 'node:path';

export const listeners = ['broker', 'coordinator', 'historical', 'indexer', 'zookeeper', 'derby'] as const;

export type Ports = Readonly<Record<(typeof listeners)[number], number>>;

type Settings = Readonly<Record<string, string | number | boolean | readonly unknown[]>>;

const loopback = '127.0.0.1';

/** Druid's own periods are a minute or so, which each fixture would have to wait for. */
const soon = 'PT0.1S';

/** Gives each service's properties file, and the settings of the log, by file name. */
export function settingsFiles(folder: string, ports: Ports): Record<string, string> {
  const shared: Settings = {
    host: loopback,
    // Without this, the web servers listen on every address, whatever `host` is.
    bindOnHost: true,
    'zk.service.host': `${loopback}:${ports.zookeeper}`,
    'metadata.storage.connector.host': loopback,
    'metadata.storage.connector.port': ports.derby,
    'metadata.storage.connector.connectURI': `jdbc:derby://${loopback}:${ports.derby}/memory:druid;create=true`,
    emitter: 'noop',
    'extensions.loadList': [],
    'indexer.logs.directory': join(folder, 'reports'),
    'storage.storageDirectory': join(folder, 'segments'),
    'indexer.task.baseDir': folder,
    'indexer.task.baseTaskDir': join(folder, 'tasks'),
    'processing.buffer.sizeBytes': '10MiB',
    'processing.numThreads': 2,
    'processing.numMergeBuffers': 16,
    'server.http.numThreads': 40,
    'global.http.eagerInitialization': false,
    'broker.http.eagerInitialization': false,
    'cache.sizeInBytes': '1MiB',
    'lookup.enableLookupSyncOnStartup': false,
  };
  const own: Readonly<Partial<Record<keyof Ports, Settings>>> = {
    broker: { 'sql.planner.metadataRefreshPeriod': soon },
    coordinator: {
      'coordinator.asOverlord.enabled': true,
      'coordinator.asOverlord.overlordService': 'druid/overlord',
      'coordinator.startDelay': 'PT0S',
      'coordinator.period': soon,
      'coordinator.loadqueuepeon.http.repeatDelay': soon,
      // Now and then the Historical leaves a request to load a segment unanswered, and no table appears until this
      // time has passed. It is five minutes by default.
      'coordinator.loadqueuepeon.http.hostTimeout': 'PT2S',
      'manager.segments.pollDuration': soon,
      'manager.lookups.period': 500,
      'indexer.queue.startDelay': 'PT0S',
      'indexer.runner.type': 'httpRemote',
      'indexer.storage.type': 'metadata',
    },
    historical: {
      'segmentCache.locations': [{ path: join(folder, 'served'), maxSize: '1g' }],
      'segmentCache.dropSegmentDelayMillis': 0,
    },
    indexer: { 'worker.capacity': 4, 'worker.baseTaskDirs': [join(folder, 'tasks')] },
  };
  const files = listeners.flatMap((name) =>
    own[name]
      ? [[`${name}.properties`, properties({ ...shared, ...own[name], plaintextPort: ports[name] })] as const]
      : [],
  );
  return { ...Object.fromEntries(files), 'log4j2.properties': logSettings };
}

const logSettings = `appender.out.type=Console
appender.out.name=out
rootLogger.level=error
rootLogger.appenderRef.out.ref=out
`;

function properties(settings: Settings): string {
  const lines = Object.entries(settings).map(([key, value]) => {
    const text = typeof value === 'object' ? JSON.stringify(value) : String(value);
    return `druid.${key}=${text.replaceAll('\\', '\\\\')}\n`;
  });
  return lines.join('');
}

const openedPackages = [
  'java.io',
  'java.lang',
  'java.nio',
  'jdk.internal.misc',
  'jdk.internal.ref',
  'sun.nio.ch',
];

export function javaFlags(folder: string): string[] {
  return [
    '-Xmx768m',
    '-XX:MaxDirectMemorySize=1g',
    '-XX:+ExitOnOutOfMemoryError',
    // A run is too short to gain from a parallel collector or an optimising compiler.
    '-XX:+UseSerialGC',
    '-XX:TieredStopAtLevel=1',
    // AWS's libraries are among Druid's core jars, and would look for credentials at the cloud's metadata address.
    '-Dcom.amazonaws.sdk.disableEc2Metadata=true',
    '-Daws.disableEc2Metadata=true',
    '-Duser.timezone=UTC',
    '-Dfile.encoding=UTF-8',
    '-Djava.net.preferIPv4Stack=true',
    `-Djava.io.tmpdir=${folder}`,
    '-Djava.util.logging.manager=org.apache.logging.log4j.jul.LogManager',
    '-Dlog4j.configurationFile=log4j2.properties',
    '-Dzookeeper.forceSync=no',
    '-Dzookeeper.preAllocSize=1024',
    ...openedPackages.map((name) => `--add-opens=java.base/${name}=ALL-UNNAMED`),
    '--add-opens=jdk.management/com.sun.management.internal=ALL-UNNAMED',
  ];
}
