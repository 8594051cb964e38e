// Sluice lets a table's keys be Nullable, because every column of a fixture is. Under Rill, ClickHouse does not.
import { reportOf } from '../../../base/differences/register.ts';
import { SluiceError } from '../../../base/errors.ts';
import type { StatementOptions } from '../../../connectors/connection.ts';
import { closingBracket, splitAtCommas } from '../../../sql/brackets.ts';
import { clickhouseSyntax } from '../../../sql/syntax.ts';
import { tableReferences, type TableReference } from '../../../sql/table-references.ts';
import { significantTokens } from '../../../sql/tokens.ts';
import type { TableShape, TableWrite } from '../../table-writer.ts';
import { inSession, type ClickHouseSession, type ConnectedServer } from '../session.ts';
import { declaredColumns, engineOf, name } from './ddl.ts';

/** Reports a key that would be Nullable in production too, and not only because of a test's fixtures. */
export class NullableKeys {
  readonly #server: ConnectedServer;
  /** The tables that hold a fixture or rows from elsewhere, and those built from them. */
  readonly #loaded = new Set<string>();

  constructor(server: ConnectedServer) {
    this.#server = server;
  }

  /** @param staging the table that has just been filled from `select` */
  async check(
    write: TableWrite,
    select: string,
    staging: string,
    { observer }: StatementOptions,
  ): Promise<void> {
    const inputs = tableReferences(select, clickhouseSyntax).filter((table) => this.#loaded.has(table.name));
    const isStreamed = 'open' in write.source;
    if (isStreamed || inputs.length > 0) this.#loaded.add(write.table);
    else this.#loaded.delete(write.table);
    const keys = keyExpressions(write.shape);
    if (!observer || keys.length === 0) return;

    const isNullable = await inSession(this.#server, async (session) => {
      if (!(await anyNullable(session, keys, name(staging)))) return false;
      if (!this.#loaded.has(write.table) || declaredColumns(write.shape)) return true;
      const nulls = keys.map((key) => `isNull(${key})`).join(' OR ');
      if ((await session.query(`SELECT 1 FROM ${name(staging)} WHERE ${nulls} LIMIT 1`)).rows.length > 0)
        return true;
      // What is left is whether the query makes the key Nullable by itself, from inputs that are not.
      const isByName = inputs.every(
        ({ qualifiers, offset }) => qualifiers.length === 0 && select[offset] !== "'",
      );
      const standIns = !isStreamed && isByName && (await withoutNulls(session, inputs));
      return standIns && anyNullable(session, keys, `(${standIns} SELECT * FROM (\n${select}\n))`);
    }).catch((error: unknown) => {
      // The table is built, so a query that cannot be asked in this form only leaves the question open.
      if (!(error instanceof SluiceError && error.kind === 'query')) throw error;
    });
    if (isNullable) observer(reportOf('nullable-key', undefined));
  }
}

function keyExpressions(shape: TableShape): string[] {
  const { engine_full, table_settings, order_by, primary_key } = shape.properties;
  const isAllowed = engine_full !== undefined || table_settings?.includes('allow_nullable_key');
  if (shape.kind !== 'table' || isAllowed || !/^\w*MergeTree\b/.test(engineOf(shape))) return [];
  return [order_by, primary_key, shape.partitionBy].flatMap((clause) => {
    const tokens = significantTokens(clause ?? '', clickhouseSyntax);
    const isBracketed = tokens[0]?.text === '(' && closingBracket(tokens, 0) === tokens.length - 1;
    return splitAtCommas(isBracketed ? tokens.slice(1, -1) : tokens)
      .map((key) => key.map(({ text }) => text).join(' '))
      .filter(Boolean);
  });
}

async function anyNullable(
  session: ClickHouseSession,
  keys: readonly string[],
  from: string,
): Promise<boolean> {
  const columns = await session.describe(`SELECT tuple(${keys.join(', ')}) FROM ${from}`);
  return columns.some(({ typeName }) => typeName.includes('Nullable('));
}

/** A WITH clause that stands in for the tables, with nothing Nullable. Undefined if a list or the like has NULLs inside. */
async function withoutNulls(
  session: ClickHouseSession,
  tables: readonly TableReference[],
): Promise<string | undefined> {
  const definitions: string[] = [];
  for (const table of new Set(tables.map((each) => name(each.name)))) {
    const columns = await session.describe(`SELECT * FROM ${table}`);
    if (columns.some(({ typeName }) => /(Array|Map|Tuple)\(.*Nullable\(/.test(typeName))) return undefined;
    const items = columns.map((column) => `assumeNotNull(${name(column.name)}) AS ${name(column.name)}`);
    definitions.push(`${table} AS (SELECT ${items.join(', ')} FROM ${table})`);
  }
  return `WITH ${definitions.join(', ')}`;
}
