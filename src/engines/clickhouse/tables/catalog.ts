import { toText } from '../../../base/values/result.ts';
import type { StatementOptions } from '../../../connectors/connection.ts';
import type { TableNotes } from '../../table-writer.ts';
import {
  dictionarySource,
  literal,
  localName,
  name,
  onCluster,
  syncReplicas,
  type ClickHouseDeployment,
} from './ddl.ts';
import { inSession, type ConnectedServer, type ClickHouseSession } from '../session.ts';

interface CatalogEntry {
  readonly uuid: string;
  readonly engine: string;
  readonly database: string;
}

const notesTable = '__sluice_notes';

/**
 * Which tables exist, and their notes. A note belongs to a table's UUID, which stays with the rows
 * through a rename or a swap: notes can never describe the wrong rows.
 */
export class ClickHouseCatalog {
  readonly #server: ConnectedServer;
  readonly #deployment: ClickHouseDeployment;
  #notesReady: Promise<void> | undefined;

  constructor(server: ConnectedServer, deployment: ClickHouseDeployment) {
    this.#server = server;
    this.#deployment = deployment;
  }

  async find(tables: readonly string[]): Promise<Map<string, CatalogEntry>> {
    const rows = await this.#texts(
      `SELECT name, toString(uuid), engine, database FROM system.tables WHERE database = currentDatabase() AND name IN (${tables.map(literal).join(', ')})`,
    );
    return new Map(
      rows.map(([table = '', uuid = '', engine = '', database = '']) => [table, { uuid, engine, database }]),
    );
  }

  /** Drops those of the tables that exist, whatever their kind, in the order given. */
  async drop(session: ClickHouseSession, tables: readonly string[]): Promise<void> {
    const found = await this.find(tables);
    for (const table of tables) {
      const entry = found.get(table);
      if (!entry) continue;
      const kind = entry.engine === 'Dictionary' ? 'DICTIONARY' : 'TABLE';
      await session.execute(
        `DROP ${kind} IF EXISTS ${name(table)}${onCluster(this.#deployment)} SYNC SETTINGS check_table_dependencies = 0`,
      );
    }
  }

  /** Waits until every replica has the rows that were written to a table, if it is replicated. */
  async sync(session: ClickHouseSession, table: string, options: StatementOptions = {}): Promise<void> {
    const entry = this.#deployment.syncsReplicas ? (await this.find([table])).get(table) : undefined;
    if (entry?.engine.startsWith('Replicated'))
      await session.execute(syncReplicas(table, entry.database, this.#deployment), options);
  }

  async readNotes(table: string): Promise<TableNotes | undefined> {
    // On a cluster a build also replaces `<table>_local`, so that must not be someone else's.
    const local = localName(table, this.#deployment);
    const ofLocal =
      local === table ? undefined : await this.#notesOf((await this.find([local])).get(local)?.uuid);
    return ofLocal?.size === 0 ? ofLocal : this.#notesOf(await this.#ownerOf(table));
  }

  async #notesOf(uuid: string | undefined): Promise<TableNotes | undefined> {
    if (uuid === undefined) return undefined;
    if ((await this.find([notesTable])).size === 0) return new Map();
    const rows = await this.#texts(
      `SELECT key, argMax(value, written) FROM ${notesTable} WHERE owner = ${literal(uuid)} GROUP BY key`,
    );
    return new Map(rows.map(([key = '', value = '']) => [key, value]));
  }

  async addNotes(table: string, notes: TableNotes): Promise<void> {
    const uuid = this.#deployment.inTest || notes.size === 0 ? undefined : await this.#ownerOf(table);
    if (uuid === undefined) return;
    await inSession(this.#server, async (session) => {
      await (this.#notesReady ??= this.#prepareNotes(session));
      const rows = [...notes].map(([key, value]) => `(${[uuid, key, value].map(literal).join(',')})`);
      await session.insert(`${notesTable} (owner, key, value)`, rows.join(','), {});
      if (this.#deployment.cluster !== undefined) await this.sync(session, notesTable);
    });
  }

  async #prepareNotes(session: ClickHouseSession): Promise<void> {
    try {
      await session.execute(createNotes(this.#deployment));
    } catch (error) {
      this.#notesReady = undefined;
      throw error;
    }
  }

  async #ownerOf(table: string): Promise<string | undefined> {
    const source = localName(dictionarySource(table), this.#deployment);
    const local = localName(table, this.#deployment);
    const found = await this.find([table, local, source]);
    const front = found.get(table);
    const behind = { Dictionary: found.get(source), Distributed: found.get(local) }[front?.engine ?? ''];
    return (behind ?? front)?.uuid;
  }

  async #texts(sql: string): Promise<string[][]> {
    const { rows } = await inSession(this.#server, (session) => session.query(sql));
    return rows.map((row) => row.map(toText));
  }
}

/** On a cluster, every node has every note. */
export function createNotes(deployment: ClickHouseDeployment): string {
  const engine =
    deployment.cluster === undefined
      ? 'ReplacingMergeTree(written)'
      : "ReplicatedReplacingMergeTree('/clickhouse/tables/{uuid}/notes', '{shard}-{replica}', written)";
  const columns = 'owner String, key String, value String, written DateTime64(9) DEFAULT `now64`(9)';
  return `CREATE TABLE IF NOT EXISTS ${notesTable}${onCluster(deployment)} (${columns}) ENGINE = ${engine} ORDER BY (owner, key)`;
}
