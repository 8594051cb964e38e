// The table of what differs by engine when Rill is the target.
import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import { toText, type Result } from '../../../src/base/index.ts';
import { duckdbSyntax, engines, openScratchEngine, quoteName, quoteString } from '../../../src/index.ts';
import type { EngineName } from '../../../src/index.ts';
import { startDruidFront } from '../servers/druid/front.ts';
import type { NetworkServers } from '../servers/network-servers.ts';

/** A database of the harness's, which takes the place of one connector's in Rill. */
export interface BoundDatabase {
  /** The connector's settings that lead there. */
  readonly settings: Readonly<Record<string, string>>;
  /** Its name on the server, which differs in every run. */
  readonly name?: string;
  /**
   * Stores a fixture's rows in place of its old ones. Gives a query for them, which is the same every time.
   * `keys` are the columns that some model sorts or merges by, and that hold no NULL. An engine that builds no
   * models gives no query, since Rill reads its table as it stands.
   */
  store(fixture: string, rows: Result, keys: readonly string[]): Promise<string | undefined>;
  /** Removes a fixture's table, where no model stands between it and Rill. */
  readonly drop?: (fixture: string) => Promise<void>;
  /** Gives where it was left, if that was asked for. */
  close(): Promise<string | undefined>;
}

export interface BindingContext {
  /** A folder outside the project, for the harness's own files. */
  readonly folder: string;
  readonly servers: NetworkServers;
  readonly keep: boolean;
}

export interface EngineOnRill {
  bind(context: BindingContext): Promise<BoundDatabase>;
  /** The connector's settings that bear on answers. The others say where its data is, and are dropped. */
  readonly keptSettings: readonly string[];
  /** Matches a message that comes from the engine, rather than from Rill's own checks. */
  readonly ownError: RegExp;
  /** Matches SQL that reads or writes files, which a URL would take outside the machine. */
  readonly usesFiles: RegExp;
  /** Matches SQL that may reach another machine without a URL. */
  readonly connects: RegExp;
  /** Matches SQL that may write to a file or to another database, which not even a `live` test may do. */
  readonly writes: RegExp;
  /** Matches SQL that downloads an extension which Rill does not ship with. */
  readonly downloads?: RegExp;
  /** The database that SQL may name, unless the connector names another. Rill's is a fresh one instead. */
  readonly defaultDatabase?: string;
}

const duckdb: EngineOnRill = {
  // Rill runs DuckDB in its own process, so fixtures reach it as Parquet files.
  bind: async ({ folder }) => ({
    settings: {},
    async store(fixture, rows) {
      await mkdir(folder, { recursive: true });
      const file = `${Buffer.from(fixture.toLowerCase()).toString('hex')}.parquet`;
      const path = quoteString(join(folder, file), duckdbSyntax);
      const writer = await openScratchEngine('duckdb', { server: { kind: 'embedded' }, folder });
      try {
        await writer.load('fixture', rows);
        await writer.execute(`COPY fixture TO ${path} (FORMAT parquet)`);
      } finally {
        await writer.close();
      }
      return `SELECT * FROM read_parquet(${path})`;
    },
    close: async () => undefined,
  }),
  keptSettings: ['boot_queries', 'init_sql', 'conn_init_sql'],
  ownError: /\b[A-Z][\w ]* Error: /,
  usesFiles:
    /\b(read_\w+|\w+_scan|parquet_\w+|st_read\w*|sniff_csv|glob)\s*\(|\b(from|join|to|database)\s+['"](\w+:|\{\{)/i,
  connects: /\b((postgres|mysql)_\w+\s*\(|md:\w)/i,
  writes: /\b(attach\s+(database|if|or|['"{\\])|copy\s[^;]*\bto\s*['"({\\]|export\s+database\b)/i,
  downloads:
    /\bforce\s+install\b|\binstall\s+'?(?!(json|icu|parquet|sqlite|httpfs|spatial)\b)\w+'?\s*([;'"]|from\b|$)/im,
};

const clickhouse: EngineOnRill = {
  async bind({ folder, servers, keep }) {
    const url = await servers.clickHouse();
    const database = await openScratchEngine('clickhouse', { server: { kind: 'url', url }, folder, keep });
    const name = toText((await database.query('SELECT currentDatabase()')).rows[0]?.[0] ?? null);
    const dsn = Object.assign(new URL(url), { pathname: name });
    if (dsn.protocol === 'https:') dsn.searchParams.set('secure', 'true');
    return {
      settings: { dsn: dsn.href, mode: 'readwrite' },
      name,
      async store(fixture, rows, keys) {
        const quote = (text: string) => quoteName(text, engines.clickhouse.syntax);
        const [table, view] = [
          `__rows_${fixture.toLowerCase()}`,
          quote(`__fixture_${fixture.toLowerCase()}`),
        ];
        await database.load(table, rows);
        // Every column of a fixture is Nullable, and a server refuses such a column as a key.
        const replaced = keys.map(quote).map((key) => ` REPLACE (assumeNotNull(${key}) AS ${key})`);
        await database.execute(
          `CREATE OR REPLACE VIEW ${view} AS SELECT *${replaced.join('')} FROM ${quote(table)}`,
        );
        return `SELECT * FROM ${view}`;
      },
      close: () => database.close(),
    };
  },
  keptSettings: ['query_settings', 'query_settings_override'],
  ownError: /\bcode: \d+[,.] /i,
  usesFiles: /\b(from|join)\s+['"`](\w+:|\{\{)/i,
  connects:
    /\b(url|s3|gcs|oss|cosn|azureBlobStorage|hdfs|hudi|iceberg\w*|deltaLake\w*|paimon\w*|remote\w*|cluster\w*|mysql|postgresql|mongodb|redis|jdbc|odbc|kafka|rabbitmq|nats|ytsaurus|arrowFlight|executable\w*|distributed|source|\w+Queue|ai[A-Z]\w+)(Cluster)?\s*\(|\bengine\W+(kafka|rabbitmq|nats)\b/i,
  writes: /\bengine\W+file\b|\binto\s+(table\s+)?function\b/i,
  defaultDatabase: 'default',
};

const druid: EngineOnRill = {
  async bind({ folder, servers, keep }) {
    const url = await servers.druid();
    const tables = await openScratchEngine('druid', { server: { kind: 'url', url }, folder, keep });
    const front = await startDruidFront(url, (sql) => tables.confine(sql));
    return {
      settings: { dsn: front.dsn },
      store: (fixture, rows) => tables.load(fixture, rows).then(() => undefined),
      drop: (fixture) => tables.drop(fixture),
      close: () => front.close().then(() => tables.close()),
    };
  },
  keptSettings: [],
  ownError: /\berrorMessage:/,
  usesFiles: /\b(extern|http|localfiles|s3)\s*\(/i,
  connects: /\b(extern|http|s3)\s*\(/i,
  writes: /\binto\s+extern\s*\(/i,
};

export const enginesOnRill: Readonly<Record<EngineName, EngineOnRill>> = { duckdb, clickhouse, druid };
