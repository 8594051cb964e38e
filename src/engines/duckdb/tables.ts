import { reportOf } from '../../base/differences/register.ts';
import { SluiceError } from '../../base/errors.ts';
import { partitionColumn, withPartitionKey } from '../table-writer.ts';
import type {
  IncrementalStrategy,
  TableNotes,
  TableChange,
  TableWriter,
  TableShape,
  TableWrite,
} from '../table-writer.ts';
import { duckdbSyntax, quoteName, quoteString } from '../../sql/syntax.ts';
import { toText } from '../../base/values/result.ts';
import type { StatementOptions } from '../../connectors/connection.ts';
import { matchByPosition, warnOfRounding } from '../column-match.ts';
import { KeyedMutex } from '../../base/async/keyed-mutex.ts';
import { readingStatement, splitStatements } from '../../connectors/statements.ts';
import type { DuckDbDatabase } from './database.ts';
import type { DuckDbSession } from './session.ts';

const name = (text: string): string => quoteName(text, duckdbSyntax);
const literal = (text: string): string => quoteString(text, duckdbSyntax);

const notesTable = '__sluice.notes';
const outsideTransactions = new Set([
  'ATTACH',
  'DETACH',
  'BEGIN',
  'START',
  'COMMIT',
  'CHECKPOINT',
  'FORCE',
  'VACUUM',
]);

interface WriterOptions extends Pick<TableWriter, 'storesNotes' | 'ownTablesOnly'> {
  /** Set where `schema_name` leads to another schema, whose tables must not pass for ours of the same name. */
  readonly schema: string | undefined;
}

/** Each change is one transaction, which holds the rows and their notes. */
export class DuckDbTables implements TableWriter {
  readonly transactional = true;
  readonly #database: DuckDbDatabase;
  readonly storesNotes: boolean;
  readonly ownTablesOnly: boolean;
  readonly #schema: string | undefined;
  readonly #mutex = new KeyedMutex();
  #notesReady: Promise<void> | undefined;
  #stagings = 0;

  constructor(database: DuckDbDatabase, { storesNotes, ownTablesOnly, schema }: WriterOptions) {
    this.#schema = schema;
    this.ownTablesOnly = ownTablesOnly;
    this.#database = database;
    this.storesNotes = storesNotes;
  }

  check(shape: TableShape, strategy: IncrementalStrategy | undefined): void {
    if (strategy === 'merge' && shape.uniqueKey.length === 0) {
      throw new SluiceError('project', 'the merge strategy needs output.unique_key');
    }
  }

  async write(write: TableWrite, options: StatementOptions = {}): Promise<void> {
    await this.#prepareNotes();
    const { before, after } = write.hooks;
    const task = async (session: DuckDbSession): Promise<void> => {
      const run = async (scripts: readonly string[]): Promise<void> => {
        for (const script of scripts) await session.execute(script, options);
      };
      const prepare = async (): Promise<void> => {
        const checked = this.storesNotes && before.length > 0 ? await currentPlace(session) : undefined;
        await run(before);
        if (!checked) return;
        const { database, schema } = await currentPlace(session);
        if (database !== checked.database || (this.ownTablesOnly && schema !== checked.schema))
          throw movedAwayError(write.table);
      };
      // A hook that cannot run in a transaction runs before it begins, or after it commits.
      const [early, late] = [!fitTransaction(before), !fitTransaction(after)];
      if (early) await prepare();
      const staging = `__sluice_rows_${++this.#stagings}`;
      // Partitions read side by side, and only take turns to commit.
      const stagesFirst = write.mode !== 'replace' && (early || before.length === 0);
      if (stagesFirst) await stage(session, staging, write, options);
      await this.#commit(session, write, options, async () => {
        if (!early) await prepare();
        if (write.mode === 'replace') await this.#replace(session, staging, write, options);
        else {
          if (!stagesFirst) await stage(session, staging, write, options);
          await addStagedRows(session, staging, write, options);
          await session.execute(`DROP TABLE ${staging}`);
        }
        if (!late) await run(after);
      });
      if (late) await run(after);
    };
    await (before.length + after.length > 0 ? this.#database.isolated(task) : this.#database.borrowed(task));
  }

  async promote(from: string, change: TableChange, options: StatementOptions = {}): Promise<void> {
    await this.#prepareNotes();
    await this.#database.borrowed((session) =>
      this.#commit(session, change, options, async () => {
        await this.#remove(session, change.table);
        await session.execute(`ALTER TABLE ${name(from)} RENAME TO ${name(change.table)}`, options);
        if (this.storesNotes)
          await session.execute(
            `UPDATE ${notesTable} SET owner = ${this.#owner(change.table)} WHERE owner = ${this.#owner(from)}`,
          );
      }),
    );
  }

  async readNotes(table: string): Promise<TableNotes | undefined> {
    await this.#prepareNotes();
    return this.#database.pooled(async (session) => {
      if (!(await kindOf(session, table))) return undefined;
      const { rows } = await session.query(
        `SELECT key, value FROM ${notesTable} WHERE owner = ${this.#owner(table)}`,
      );
      return new Map(rows.map(([key, value]) => [toText(key ?? ''), toText(value ?? '')]));
    });
  }

  async addNotes(table: string, notes: TableNotes): Promise<void> {
    if (!this.storesNotes) return;
    await this.#prepareNotes();
    await this.#database.borrowed((session) =>
      this.#commit(session, { table, settle: async () => notes }, {}, async () => {}),
    );
  }

  async drop(table: string): Promise<void> {
    await this.#prepareNotes();
    await this.#database.borrowed((session) => this.#remove(session, table));
  }

  /** Makes a change and stores its notes in one transaction. Changes to one table take turns. */
  #commit(
    session: DuckDbSession,
    { table, settle }: Pick<TableChange, 'table' | 'settle'>,
    options: StatementOptions,
    change: () => Promise<void>,
  ): Promise<void> {
    return this.#mutex.run(table.toLowerCase(), async () => {
      try {
        await session.execute('BEGIN');
        await change();
        const notes = [...(await settle((sql) => session.query(sql, options)))];
        if (this.storesNotes && notes.length > 0) {
          const keys = notes.map(([key]) => literal(key));
          const rows = notes.map(
            ([key, value]) => `(${this.#owner(table)}, ${literal(key)}, ${literal(value)})`,
          );
          await session.execute(
            `DELETE FROM ${notesTable} WHERE owner = ${this.#owner(table)} AND key IN (${keys.join(', ')})`,
          );
          await session.execute(`INSERT INTO ${notesTable} VALUES ${rows.join(', ')}`);
        }
        await session.execute('COMMIT');
      } catch (error) {
        // The rollback must come before the next turn starts, or that would conflict with these changes.
        await session.execute('ROLLBACK').catch(() => {});
        throw error;
      }
    });
  }

  async #replace(
    session: DuckDbSession,
    staging: string,
    write: TableWrite,
    options: StatementOptions,
  ): Promise<void> {
    const { table, source, shape, partition } = write;
    if ('sql' in source) {
      // DuckDB has no dictionaries; a lookup reads a table.
      const kind = shape.kind === 'view' ? 'VIEW' : 'TABLE';
      if ((await kindOf(session, table)) === kind) await this.#forget(session, table);
      else await this.#remove(session, table);
      const select = withPartitionKey(readingStatement(source.sql, duckdbSyntax), write, duckdbSyntax);
      return session.execute(`CREATE OR REPLACE ${kind} ${name(table)} AS (\n${select}\n)`, options);
    }
    await this.#remove(session, table);
    await session.load(partition ? staging : table, partition !== undefined, await source.open(), options);
    if (!partition) return;
    await session.execute(
      `CREATE TABLE ${name(table)} AS ${withPartitionKey(`FROM ${staging}`, write, duckdbSyntax)}; DROP TABLE ${staging}`,
      options,
    );
  }

  async #remove(session: DuckDbSession, table: string): Promise<void> {
    const kind = await kindOf(session, table);
    if (kind) await session.execute(`DROP ${kind} ${name(table)}`);
    await this.#forget(session, table);
  }

  async #forget(session: DuckDbSession, table: string): Promise<void> {
    if (this.storesNotes)
      await session.execute(`DELETE FROM ${notesTable} WHERE owner = ${this.#owner(table)}`);
  }

  /** The key of a table's notes, as a literal. */
  #owner(table: string): string {
    return literal((this.#schema === undefined ? table : `${this.#schema}.${table}`).toLowerCase());
  }

  async #prepareNotes(): Promise<void> {
    if (!this.storesNotes) return;
    await (this.#notesReady ??= this.#database.borrowed((session) =>
      session.execute(`CREATE SCHEMA IF NOT EXISTS __sluice;
        CREATE TABLE IF NOT EXISTS ${notesTable} (owner VARCHAR, key VARCHAR, value VARCHAR)`),
    ));
  }
}

/** The database and the schema in which a table with a plain name is made. */
export async function currentPlace(session: DuckDbSession): Promise<{ database: string; schema: string }> {
  const { rows } = await session.query('SELECT current_database(), current_schema()');
  const [database = '', schema = ''] = rows.flat().map(toText);
  return { database, schema };
}

/** Whose table it is was checked before the hook ran, and says nothing of its namesake elsewhere. */
function movedAwayError(table: string): SluiceError {
  return new SluiceError(
    'project',
    `pre_exec changes to another database or schema, where "${table}" could replace a table that Sluice did not make; ` +
      'name it in the query instead',
  );
}

function fitTransaction(scripts: readonly string[]): boolean {
  return scripts.every((script) =>
    splitStatements(script, duckdbSyntax).every(({ verb }) => !outsideTransactions.has(verb)),
  );
}

async function kindOf(session: DuckDbSession, table: string): Promise<'TABLE' | 'VIEW' | undefined> {
  const folded = literal(table.toLowerCase());
  const here = 'database_name = current_database() AND schema_name = current_schema()';
  const { rows } = await session.query(
    `SELECT 'TABLE' FROM duckdb_tables() WHERE ${here} AND lower(table_name) = ${folded}
    UNION ALL SELECT 'VIEW' FROM duckdb_views() WHERE ${here} AND lower(view_name) = ${folded}`,
  );
  if (rows.length === 0) return undefined;
  return rows[0]?.[0] === 'VIEW' ? 'VIEW' : 'TABLE';
}

async function stage(
  session: DuckDbSession,
  staging: string,
  { source }: TableWrite,
  options: StatementOptions,
): Promise<void> {
  if ('open' in source) return session.load(staging, true, await source.open(), options);
  await session.execute(
    `CREATE TEMP TABLE ${staging} AS (\n${readingStatement(source.sql, duckdbSyntax)}\n)`,
    options,
  );
}

async function addStagedRows(
  session: DuckDbSession,
  staging: string,
  write: TableWrite,
  options: StatementOptions,
): Promise<void> {
  const table = name(write.table);
  const select = withPartitionKey(`FROM ${staging}`, write, duckdbSyntax);
  const columnsIn = async (from: string) => (await session.query(`FROM ${from} LIMIT 0`)).columns;
  const [given, taken] = [await columnsIn(`(${select})`), await columnsIn(table)];
  const names = { given: given.map((column) => column.name), taken: taken.map((column) => column.name) };
  const targets = matchByPosition(names, options.observer) ?? names.given;
  warnOfRounding(given, taken, targets, options.observer);
  if (write.mode === 'partition_overwrite' && !write.partition) {
    const hasNull = (from: string) => `EXISTS (FROM ${from} WHERE (${write.shape.partitionBy}) IS NULL)`;
    const { rows } = await session.query(`SELECT ${hasNull(staging)} AND ${hasNull(table)}`);
    if (rows[0]?.[0] === true) options.observer?.(reportOf('overwrite-null', undefined));
  }
  const insert = `INSERT INTO ${table} (${targets.map(name).join(', ')}) ${select}`;
  for (const statement of [...removeOldRows(staging, write), insert])
    await session.execute(statement, options);
}

/** The statements that delete what the staged rows take the place of. */
function removeOldRows(staging: string, { table, mode, shape, partition }: TableWrite): string[] {
  const from = `DELETE FROM ${name(table)}`;
  if (mode === 'append' || partition?.isNew) return [];
  // As in Rill, a run that gives no rows removes none.
  if (partition)
    return [`${from} WHERE ${partitionColumn} = ${literal(partition.key)} AND EXISTS (FROM ${staging})`];
  const key = `row(${mode === 'merge' ? shape.uniqueKey.map(name).join(', ') : shape.partitionBy})`;
  const staged = `(SELECT DISTINCT ${key} AS __sluice_key FROM ${staging})`;
  return [`${from} USING ${staged} WHERE ${key} IS NOT DISTINCT FROM __sluice_key`];
}
