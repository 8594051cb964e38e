import { KeyedMutex } from '../../base/async/keyed-mutex.ts';
import type { Result } from '../../base/values/result.ts';
import type { StoredFile } from '../../connectors/driver.ts';
import type { Engine, FixtureLoader } from '../../engines/engine.ts';
import { plainTable } from '../../engines/table-writer.ts';
import { engines } from '../../engines/engines.ts';
import type { ProjectDefinition } from '../../project/resources.ts';
import { quoteName, type Syntax } from '../../sql/syntax.ts';
import { loadFixture, type FixtureRows, type FixtureTables } from '../fixtures.ts';
import { fixturesOfPath, mayNameRead, standInTable } from './fixture-names.ts';
import { fixturesOfRead, flavourOf, kindOnEngine } from './outside-reads.ts';
import { applyEdits, editsFor, readsIn, type SqlRead, type TextEdit } from './sql-reads.ts';

/**
 * Puts fixtures in the place of the files and outside tables that SQL reads. Each is a plain table in the
 * test's own database, so a schema needs no database of its own on a server that other suites share.
 */
export class ReadStandIns {
  readonly #fixtures: FixtureTables;
  readonly #mutex = new KeyedMutex();
  /** For each engine, the version of the rows that each table holds. */
  readonly #loaded = new WeakMap<FixtureLoader, Map<string, string>>();

  constructor(fixtures: FixtureTables) {
    this.#fixtures = fixtures;
  }

  /** The names of the fixtures that could stand in for a read. */
  names(): string[] {
    return this.#fixtures.names().filter(mayNameRead);
  }

  /** The fixtures that a glob matches, as a store would list them. One that a step has changed is newer. */
  files(glob: string): StoredFile[] {
    return fixturesOfPath(glob, this.names()).map((uri) => ({
      uri,
      path: uri.replace(/^\w+:\/\/[^/]*\//, ''),
      updatedOn: 1000 * (this.#fixtures.find(uri)?.generation ?? 0),
      size: 0,
    }));
  }

  /** The SQL with a fixture's table for each read that has one. Those tables are loaded on the engine. */
  async rewrite(sql: string, engine: Engine, project: ProjectDefinition): Promise<string> {
    const names = this.names();
    if (names.length === 0) return sql;
    const own = Object.values(engines).filter(({ syntax }) => syntax === engine.syntax);
    const readers = [
      ...own.map(({ fileReaders }) => fileReaders),
      ...flavourOf(project, engine.name).readers,
    ];
    const edits: TextEdit[] = [];
    for (const read of readsIn(sql, engine.syntax, readers)) {
      const fixtures = fixturesOfSqlRead(read, engine.name, names);
      if (fixtures.length === 0) continue;
      if (read.call?.options.length) await engine.checkReaderOptions?.(read.call.reader, read.call.options);
      edits.push(...editsFor(read, await this.table(fixtures, engine)));
    }
    return applyEdits(sql, edits);
  }

  /** Loads the fixtures on the engine. Gives the one's table, or a subquery for the rows of them all. */
  async table(names: readonly string[], engine: Engine): Promise<string> {
    const fixtures = names.flatMap((name) => this.#fixtures.find(name) ?? []);
    for (const fixture of fixtures) await this.#load(fixture, engine);
    return unionOf(new Map(fixtures.map(({ name, result }) => [standInTable(name), result])), engine.syntax);
  }

  #load(fixture: FixtureRows, engine: Engine): Promise<void> {
    const table = standInTable(fixture.name);
    const loaded = this.#loaded.get(engine.fixtures) ?? new Map<string, string>();
    this.#loaded.set(engine.fixtures, loaded);
    return this.#mutex.run(table, async () => {
      if (loaded.get(table) !== fixture.rows) await loadFixture(fixture, engine, table, plainTable);
      loaded.set(table, fixture.rows);
    });
  }
}

/** The fixtures for a read in an engine's SQL. A list of paths has none unless each path has one. */
export function fixturesOfSqlRead(read: SqlRead, connector: string, fixtures: readonly string[]): string[] {
  const found = read.names.map((name) =>
    fixturesOfRead({ kind: kindOnEngine(read, name), connector, name }, fixtures),
  );
  return found.every((each) => each.length > 0) ? found.flat() : [];
}

/** One table's name, or a subquery that joins several by their columns' names, as a reader joins files. */
export function unionOf(tables: ReadonlyMap<string, Pick<Result, 'columns'>>, syntax: Syntax): string {
  if (tables.size === 1) return [...tables.keys()].join();
  const all = new Set([...tables.values()].flatMap(({ columns }) => columns.map(({ name }) => name)));
  const selects = [...tables].map(([table, { columns }]) => {
    const item = (name: string) =>
      (columns.some((each) => each.name === name) ? '' : 'NULL AS ') + quoteName(name, syntax);
    return `SELECT ${[...all].map(item).join(', ')} FROM ${table}`;
  });
  return `(${selects.join(' UNION ALL ')})`;
}
