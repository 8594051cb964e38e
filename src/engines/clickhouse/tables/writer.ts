import { SluiceError } from '../../../base/errors.ts';
import { partitionColumn, withPartitionKey } from '../../table-writer.ts';
import type {
  IncrementalStrategy,
  TableNotes,
  TableChange,
  TableWriter,
  TableShape,
  TableWrite,
} from '../../table-writer.ts';
import { clickhouseSyntax } from '../../../sql/syntax.ts';
import { toText, type Result } from '../../../base/values/result.ts';
import type { StatementOptions } from '../../../connectors/connection.ts';
import { readingStatement } from '../../../connectors/statements.ts';
import { reportOf } from '../../../base/differences/register.ts';
import { renameRecursiveCte } from '../statements/recursive-cte.ts';
import { ClickHouseCatalog } from './catalog.ts';
import * as ddl from './ddl.ts';
import { insertByName, loadIntoTable, withoutNullKeys } from './insert.ts';
import { inSession, type ConnectedServer, type ClickHouseSession } from '../session.ts';
import { NullableKeys } from './nullable-key.ts';
import { swapIn, swapInDictionary } from './swap.ts';

const { name } = ddl;

/** Marks a staged table as ours, should the process end between the swap and its other notes. */
const madeBySluice: TableNotes = new Map([['made by', 'sluice']]);

/** ClickHouse has no transactions, so rows are gathered in a staging table, and moved only once they are whole. */
export class ClickHouseTables implements TableWriter {
  readonly transactional = false;
  readonly storesNotes: boolean;
  readonly ownTablesOnly: boolean;
  readonly #server: ConnectedServer;
  /** Answers a model's `state` with the settings for queries, from the server that has just taken the rows. */
  readonly #reader: ConnectedServer;
  readonly #deployment: ddl.ClickHouseDeployment;
  readonly #catalog: ClickHouseCatalog;
  readonly #nullableKeys: NullableKeys;
  readonly #stagingInUse = new Set<string>();

  constructor(
    { reader, writer }: Record<'reader' | 'writer', ConnectedServer>,
    deployment: ddl.ClickHouseDeployment,
    ownTablesOnly: boolean,
  ) {
    this.#server = writer;
    this.#reader = { ...writer, settings: reader.settings };
    this.ownTablesOnly = ownTablesOnly;
    this.#deployment = deployment;
    this.storesNotes = !deployment.inTest;
    this.#nullableKeys = new NullableKeys(writer);
    this.#catalog = new ClickHouseCatalog(writer, deployment);
  }

  check(shape: TableShape, strategy: IncrementalStrategy | undefined): void {
    if (shape.kind === 'dictionary') ddl.dictionaryKey(shape);
    if (strategy === 'merge' && !/^\w*ReplacingMergeTree\b/.test(ddl.engineOf(shape))) {
      throw new SluiceError(
        'project',
        'on ClickHouse, the merge strategy needs output.engine: ReplacingMergeTree',
      );
    }
    const isPartitioned = /\bPARTITION\s+BY\b/i.test(shape.properties.engine_full ?? '');
    if (strategy === 'partition_overwrite' && shape.properties.engine_full !== undefined && !isPartitioned) {
      throw new SluiceError('project', 'partition_overwrite needs a PARTITION BY in output.engine_full');
    }
    if (strategy === 'partition_overwrite' && shape.partitionBy === undefined && !isPartitioned) {
      throw new SluiceError('project', 'on ClickHouse, partition_overwrite needs output.partition_by');
    }
  }

  write(given: TableWrite, options: StatementOptions = {}): Promise<void> {
    const write = 'open' in given.source ? { ...given, shape: ddl.withKeyOnly(given.shape) } : given;
    const { source, shape, hooks } = write;
    const message = ddl.mergeMismatch(shape);
    if (message) options.observer?.({ type: 'warning', message });
    const settings = shape.properties.query_settings?.trim();
    const before = [...(settings ? [`SET ${settings}`] : []), ...hooks.before];
    return this.#withStagingTables(write.table, async (session, staging, landing) => {
      const run = async (scripts: readonly string[]): Promise<void> => {
        for (const script of scripts) await session.execute(script, options);
      };
      const finish = async (): Promise<void> => {
        await run(hooks.after);
        await this.#settle(write, options);
      };
      const context = { session, catalog: this.#catalog, deployment: this.#deployment };
      await run(before);
      if (shape.kind === 'dictionary' && 'sql' in source && source.sql === '') {
        await session.execute(ddl.createDeclaredDictionary(staging, shape, this.#deployment), options);
        await this.#catalog.addNotes(staging, madeBySluice);
        await swapInDictionary(context, staging, write.table);
        return finish();
      }
      const rows =
        'sql' in source
          ? readingStatement(source.sql, clickhouseSyntax)
          : await loadIntoTable(session, landing, await source.open(), options);
      const select = withPartitionKey(
        await withoutNullKeys(session, rows, shape, options),
        write,
        clickhouseSyntax,
      );
      if (write.mode === 'replace') {
        await this.#create(session, staging, select, write, options);
        await this.#nullableKeys.check(write, select, staging, options);
        await this.#catalog.addNotes(staging, madeBySluice);
        return swapIn(context, staging, write, finish);
      }
      await this.#add(session, staging, select, write, options);
      await finish();
    });
  }

  promote(from: string, change: TableChange, options: StatementOptions = {}): Promise<void> {
    return inSession(this.#server, async (session) => {
      await swapIn({ session, catalog: this.#catalog, deployment: this.#deployment }, from, change, () =>
        this.#settle(change, options),
      );
      await this.drop(from);
    });
  }

  readNotes(table: string): Promise<TableNotes | undefined> {
    return this.#catalog.readNotes(table);
  }

  addNotes(table: string, notes: TableNotes): Promise<void> {
    return this.#catalog.addNotes(table, notes);
  }

  drop(table: string): Promise<void> {
    const tables = [table, ddl.dictionarySource(table)].flatMap((each) => [
      each,
      ddl.localName(each, this.#deployment),
    ]);
    return inSession(this.#server, (session) => this.#catalog.drop(session, [...new Set(tables)]));
  }

  async #create(
    session: ClickHouseSession,
    staging: string,
    select: string,
    write: TableWrite,
    options: StatementOptions,
  ): Promise<void> {
    const { shape } = write;
    if (shape.kind === 'view') {
      const query = renameRecursiveCte(select, write.table);
      if (query !== select) options.observer?.(reportOf('recursive-view-name', undefined));
      return session.execute(ddl.createView(staging, query, shape, this.#deployment), options);
    }
    const declared = ddl.declaredColumns(shape);
    const lacksTag = write.partition && !declared?.includes(partitionColumn);
    const columns = lacksTag ? declared?.replace(/,?\s*\)$/, `\n, ${partitionColumn} String)`) : declared;
    await session.execute(
      ddl.createTable(staging, shape, columns ? { columns } : { select }, this.#deployment),
      options,
    );
    await this.#prepare(session, staging, shape);
    if (columns) await insertByName(session, staging, select, shape, options);
    else await session.execute(`INSERT INTO ${name(staging)} SELECT * FROM (\n${select}\n)`, options);
    await this.#catalog.sync(session, ddl.localName(staging, this.#deployment), options);
    await this.#mergeNow(session, staging, shape);
  }

  async #add(
    session: ClickHouseSession,
    staging: string,
    select: string,
    write: TableWrite,
    options: StatementOptions,
  ): Promise<void> {
    const deployment = this.#deployment;
    const { shape } = write;
    const table = shape.kind === 'dictionary' ? ddl.dictionarySource(write.table) : write.table;
    await session.execute(ddl.createLike(staging, table, deployment), options);
    await this.#prepare(session, staging, shape);
    await insertByName(session, staging, select, shape, options);
    // A replica that lags would replace a partition with only some of its staged rows.
    await this.#catalog.sync(session, ddl.localName(staging, deployment), options);

    if (write.mode === 'partition_overwrite') {
      const { rows } = await inSession(this.#server, (other) =>
        other.query(ddl.stagedPartitions(staging, deployment), options),
      );
      for (const [id] of rows)
        await session.execute(ddl.replacePartition(table, staging, toText(id ?? ''), deployment));
    } else {
      // This insert takes no signal, because half of the rows would be worse than all of them.
      await session.execute(`INSERT INTO ${name(table)} SELECT * FROM ${name(staging)}`);
    }
    await this.#catalog.sync(session, ddl.localName(table, deployment));
    await this.#mergeNow(session, table, shape);
    if (shape.kind === 'dictionary')
      await session.execute(`SYSTEM RELOAD DICTIONARY${ddl.onCluster(deployment)} ${name(write.table)}`);
  }

  async #prepare(session: ClickHouseSession, table: string, shape: TableShape): Promise<void> {
    for (const statement of ddl.createDistributed(table, shape, this.#deployment))
      await session.execute(statement);
    // In a test no row may expire, because ClickHouse would go by the real time and choose the moment itself.
    const expires =
      /\bTTL\b/i.test(`${shape.properties.columns} ${shape.properties.engine_full}`) || shape.properties.ttl;
    if (this.#deployment.inTest && expires) await session.execute(`SYSTEM STOP TTL MERGES ${name(table)}`);
  }

  /** An engine that folds rows does so when it likes. A test needs the same rows on every run. */
  async #mergeNow(session: ClickHouseSession, table: string, shape: TableShape): Promise<void> {
    const folds = /^\w*(Replacing|Summing|Aggregating|Collapsing|Coalescing)MergeTree\b/.test(
      ddl.engineOf(shape),
    );
    if (this.#deployment.inTest && folds) await session.execute(`OPTIMIZE TABLE ${name(table)} FINAL`);
  }

  async #settle({ table, settle }: TableChange, options: StatementOptions): Promise<void> {
    await this.#catalog.addNotes(table, await settle((sql) => this.#read(sql, options)));
  }

  #read(sql: string, options: StatementOptions): Promise<Result> {
    return inSession(this.#reader, (session) => session.query(sql, options));
  }

  /** Lends two table names. They are the same on each run, so what a killed process left is cleared by the next. */
  async #withStagingTables(
    table: string,
    task: (session: ClickHouseSession, staging: string, landing: string) => Promise<void>,
  ): Promise<void> {
    let turn = 1;
    while (this.#stagingInUse.has(`${turn}_${table}`)) turn++;
    const suffix = `${turn}_${table}`;
    const [staging, landing] = [`__sluice_staged_${suffix}`, `__sluice_landed_${suffix}`];
    const tables = [...new Set([staging, ddl.localName(staging, this.#deployment), landing])];
    this.#stagingInUse.add(suffix);
    const clear = (): Promise<void> =>
      inSession(this.#server, (session) => this.#catalog.drop(session, tables));
    try {
      if (!this.#deployment.inTest) await clear();
      await inSession(this.#server, (session) => task(session, staging, landing));
    } finally {
      await clear().catch(() => {});
      this.#stagingInUse.delete(suffix);
    }
  }
}
