import { SluiceError } from '../../../base/errors.ts';
import { clickhouseSyntax } from '../../../sql/syntax.ts';
import { nameOf, significantTokens } from '../../../sql/tokens.ts';
import type { RowStream } from '../../../base/values/result.ts';
import type { StatementOptions } from '../../../connectors/connection.ts';
import { matchByPosition, warnOfRounding } from '../../column-match.ts';
import type { TableShape } from '../../table-writer.ts';
import { engineOf, literal, name } from './ddl.ts';
import { columnDefinitions, valuesText } from '../values/literals.ts';
import { columnsOf } from '../values/row-binary.ts';
import type { ClickHouseSession } from '../session.ts';

/** Each insert makes a part, so small batches are gathered. */
const insertChars = 1_000_000;

/** Streams rows into a new table with their own types, and gives the query that reads them. */
export async function loadIntoTable(
  session: ClickHouseSession,
  table: string,
  rows: RowStream,
  options: StatementOptions,
): Promise<string> {
  await session.execute(
    `CREATE TABLE ${name(table)} (${columnDefinitions(rows.columns)}) ENGINE = MergeTree ORDER BY tuple()`,
    options,
  );
  let pending: string[] = [];
  let size = 0;
  const flush = async (): Promise<void> => {
    if (pending.length > 0) await session.insert(name(table), pending.join(','), options);
    [pending, size] = [[], 0];
  };
  for await (const batch of rows.batches) {
    if (batch.length === 0) continue;
    const text = valuesText(batch, rows.columns);
    pending.push(text);
    size += text.length;
    if (size >= insertChars) await flush();
  }
  await flush();
  return `SELECT * FROM ${name(table)}`;
}

/**
 * ClickHouse takes no Nullable column as a version, a sampling key, a TTL or a dictionary's key, while every
 * column of a fixture or from another engine is one. Those lose the type here, and a NULL in them is an error.
 */
export async function withoutNullKeys(
  session: ClickHouseSession,
  select: string,
  shape: TableShape,
  options: StatementOptions,
): Promise<string> {
  const names = namesThatRefuseNull(shape);
  const columns = names.length === 0 ? [] : await session.describe(select, options);
  const keys = columns
    .filter((column) => names.includes(column.name) && column.typeName.includes('Nullable('))
    .map((column) => column.name);
  if (keys.length === 0) return select;
  const checks = keys.map(
    (key) =>
      `throwIf(${name(key)} IS NULL, ${literal(`the column ${key} holds NULL, which this table cannot take`)}) = 0`,
  );
  const replaced = keys.map((key) => `assumeNotNull(${name(key)}) AS ${name(key)}`);
  return `SELECT * REPLACE (${replaced.join(', ')}) FROM (SELECT * FROM (\n${select}\n) WHERE ${checks.join(' AND ')})`;
}

function namesThatRefuseNull(shape: TableShape): string[] {
  const { sample_by, ttl, primary_key } = shape.properties;
  const clauses = [
    engineOf(shape).replace(/^\w+/, ''),
    sample_by,
    ttl,
    shape.kind === 'dictionary' ? primary_key : undefined,
  ];
  return significantTokens(clauses.join('\n'), clickhouseSyntax).flatMap((token) => nameOf(token) ?? []);
}

/** Inserts by position where that is safe, and else by name. Then `output.columns` may leave some columns out. */
export async function insertByName(
  session: ClickHouseSession,
  table: string,
  select: string,
  shape: TableShape,
  options: StatementOptions,
): Promise<void> {
  const from = await session.describe(select, options);
  // `*` leaves out the columns that the table computes itself.
  const to = await session.describe(`SELECT * FROM ${name(table)}`, options);
  const [given, taken] = [from.map((column) => column.name), to.map((column) => column.name)];
  const shared = given.filter((column) => taken.includes(column));
  const dropsSurplus = shape.properties.columns !== undefined && shared.length === taken.length;
  const targets = matchByPosition({ given, taken, dropsSurplus }, options.observer);
  const extra = given.filter((column) => !taken.includes(column));
  if (!targets && extra.length > 0 && !dropsSurplus) {
    const surplus = extra.map((column) => `"${column}"`).join(', ');
    throw new SluiceError('query', `the query gives ${surplus}, which the table does not have`);
  }
  // The types in `output.columns` are the author's own choice.
  if (shape.properties.columns === undefined)
    warnOfRounding(columnsOf(from), columnsOf(to), targets ?? given, options.observer);
  const names = (targets ?? shared).map(name).join(', ');
  await session.execute(
    `INSERT INTO ${name(table)} (${names}) SELECT ${targets ? '*' : names} FROM (\n${select}\n)`,
    options,
  );
}
