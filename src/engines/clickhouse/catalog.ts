import { toText } from '../../base/values/json.ts';
import type { Notes } from '../engine.ts';
import { dictionarySource, literal, localName, name, onCluster, type Site } from './ddl.ts';
import { inSession, type Server, type Session } from './session.ts';

interface Entry {
  readonly uuid: string;
  readonly engine: string;
}

const notesTable = '__sluice_notes';

/**
 * Which tables exist, and their notes. A note belongs to a table's UUID, which stays with the rows
 * through a rename or a swap: notes can never describe the wrong rows.
 */
export class Catalog {
  private readonly server: Server;
  private readonly site: Site;
  private notesReady: Promise<void> | undefined;

  constructor(server: Server, site: Site) {
    this.server = server;
    this.site = site;
  }

  async find(tables: readonly string[]): Promise<Map<string, Entry>> {
    const rows = await this.texts(
      `SELECT name, toString(uuid), engine FROM system.tables WHERE database = currentDatabase() AND name IN (${tables.map(literal).join(', ')})`,
    );
    return new Map(rows.map(([table = '', uuid = '', engine = '']) => [table, { uuid, engine }]));
  }

  /** Drops those of the tables that exist, whatever their kind, in the order given. */
  async drop(session: Session, tables: readonly string[]): Promise<void> {
    const found = await this.find(tables);
    for (const table of tables) {
      const entry = found.get(table);
      if (!entry) continue;
      const kind = entry.engine === 'Dictionary' ? 'DICTIONARY' : 'TABLE';
      await session.execute(
        `DROP ${kind} IF EXISTS ${name(table)}${onCluster(this.site)} SYNC SETTINGS check_table_dependencies = 0`,
      );
    }
  }

  async readNotes(table: string): Promise<Notes | undefined> {
    const uuid = await this.ownerOf(table);
    if (uuid === undefined) return undefined;
    if ((await this.find([notesTable])).size === 0) return new Map();
    const rows = await this.texts(
      `SELECT key, argMax(value, written) FROM ${notesTable} WHERE owner = ${literal(uuid)} GROUP BY key`,
    );
    return new Map(rows.map(([key = '', value = '']) => [key, value]));
  }

  async addNotes(table: string, notes: Notes): Promise<void> {
    const uuid = this.site.inTest || notes.size === 0 ? undefined : await this.ownerOf(table);
    if (uuid === undefined) return;
    await inSession(this.server, false, async (session) => {
      await (this.notesReady ??= this.prepareNotes(session));
      const rows = [...notes].map(([key, value]) => `(${[uuid, key, value].map(literal).join(',')})`);
      await session.insert(`${notesTable} (owner, key, value)`, rows.join(','), {});
    });
  }

  private async prepareNotes(session: Session): Promise<void> {
    try {
      await session.execute(createNotes(this.site));
    } catch (error) {
      this.notesReady = undefined;
      throw error;
    }
  }

  /** The UUID of the table that holds the rows. */
  private async ownerOf(table: string): Promise<string | undefined> {
    const source = localName(dictionarySource(table), this.site);
    const local = localName(table, this.site);
    const found = await this.find([table, local, source]);
    const front = found.get(table);
    const behind = { Dictionary: found.get(source), Distributed: found.get(local) }[front?.engine ?? ''];
    return (behind ?? front)?.uuid;
  }

  private async texts(sql: string): Promise<string[][]> {
    const { rows } = await inSession(this.server, false, (session) => session.query(sql));
    return rows.map((row) => row.map(toText));
  }
}

/** On a cluster, every node has every note. */
export function createNotes(site: Site): string {
  const engine =
    site.cluster === undefined
      ? 'ReplacingMergeTree(written)'
      : "ReplicatedReplacingMergeTree('/clickhouse/tables/{uuid}/notes', '{shard}-{replica}', written)";
  const columns = 'owner String, key String, value String, written DateTime64(9) DEFAULT `now64`(9)';
  return `CREATE TABLE IF NOT EXISTS ${notesTable}${onCluster(site)} (${columns}) ENGINE = ${engine} ORDER BY (owner, key)`;
}
