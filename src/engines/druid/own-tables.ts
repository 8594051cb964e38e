import { randomUUID } from 'node:crypto';
import { SluiceError } from '../../base/errors.ts';
import type { Result } from '../../base/values/result.ts';
import type { Redaction } from '../../connectors/redaction.ts';
import { quoteName, quoteString } from '../../sql/syntax.ts';
import type { FixtureLoader } from '../engine.ts';
import type { DruidClient } from './client.ts';
import { indexTask, ingest, lookupEntries } from './ingestion.ts';
import { isolate, lookupsIn, type OwnNames } from './isolation.ts';
import { druidSyntax } from './syntax.ts';
import { waitFor } from './wait.ts';

interface LoadedFixture {
  /** Each load has a new name, since Druid goes on showing a replaced table's rows and columns for a while. */
  readonly stored: string;
  readonly rows: Result;
  lookup?: Promise<void>;
}

const lookupsPath = '/lookups/config';

/** A test's tables and lookups. Druid has no databases, so they are told from all others by a prefix. */
export class OwnTables implements FixtureLoader {
  readonly prefix = `sluice_${randomUUID().replaceAll('-', '')}_`;
  readonly #client: DruidClient;
  readonly #loaded = new Map<string, LoadedFixture>();
  readonly #loads: Promise<unknown>[] = [];

  constructor(client: DruidClient, redaction: Redaction) {
    this.#client = client;
    const prefixes = new RegExp(String.raw`${this.prefix}(\d{4}_)?`, 'g');
    redaction.rewrite((message) => message.replace(prefixes, ''));
  }

  async load(table: string, rows: Result): Promise<void> {
    const stored = `${this.prefix}${String(this.#loads.length).padStart(4, '0')}_${table}`;
    const load = this.#replace(table, { stored, rows });
    this.#loads.push(load);
    await load;
  }

  async drop(table: string): Promise<void> {
    const fixture = this.#loaded.get(table);
    this.#loaded.delete(table);
    if (fixture) await this.#remove(fixture);
  }

  /** Waits for the loads that are under way, so that none leaves a table behind. */
  async dropAll(): Promise<void> {
    await Promise.allSettled(this.#loads);
    await Promise.all([...this.#loaded.keys()].map((table) => this.drop(table)));
  }

  /** Rewrites a statement to read these tables and no others. A fixture becomes a lookup when one is asked for. */
  async confine(sql: string): Promise<string> {
    for (const name of lookupsIn(sql)) {
      const fixture = this.#loaded.get(name);
      if (!fixture)
        throw new SluiceError('query', `the lookup "${name}" has no fixture`, { code: 'missing_data' });
      await (fixture.lookup ??= this.#addLookup(name, fixture));
    }
    return isolate(sql, this.#names());
  }

  async #replace(table: string, fixture: LoadedFixture): Promise<void> {
    const task = indexTask(fixture.stored, fixture.rows);
    await ingest(this.#client, fixture.stored, task).catch(async (error: unknown) => {
      // The task may have made its table, although the wait for it failed.
      await this.#remove(fixture).catch(() => {});
      throw error;
    });
    const old = this.#loaded.get(table);
    this.#loaded.set(table, fixture);
    if (old) await this.#remove(old);
  }

  #names(): OwnNames {
    return {
      tables: new Map([...this.#loaded].map(([name, { stored }]) => [name, stored])),
      isEmpty: (table) => this.#loaded.get(table)?.rows.rows.length === 0,
      prefix: this.prefix,
    };
  }

  async #addLookup(name: string, { stored, rows }: LoadedFixture): Promise<void> {
    const lookup = { version: '1', lookupExtractorFactory: { type: 'map', map: lookupEntries(name, rows) } };
    // An empty update sets lookups up on a new server, and changes nothing on any other.
    await this.#client.manage('coordinator', 'POST', lookupsPath, {});
    await this.#client.manage('coordinator', 'POST', lookupPath(stored), lookup);
    const trial = `SELECT LOOKUP(CAST(__time AS VARCHAR), ${quoteString(stored, druidSyntax)}) FROM ${quoteName(stored, druidSyntax)} LIMIT 1`;
    await waitFor('serve a lookup', () =>
      this.#client.query(trial).then(Boolean, (error: unknown) => {
        if (error instanceof SluiceError && error.kind === 'query') return false;
        throw error;
      }),
    );
  }

  async #remove({ stored, lookup }: LoadedFixture): Promise<void> {
    await this.#client.manage('coordinator', 'DELETE', `/datasources/${encodeURIComponent(stored)}`);
    if (await lookup?.then(() => true).catch(() => false))
      await this.#client.manage('coordinator', 'DELETE', lookupPath(stored));
  }
}

function lookupPath(name: string): string {
  return `${lookupsPath}/__default/${encodeURIComponent(name)}`;
}
