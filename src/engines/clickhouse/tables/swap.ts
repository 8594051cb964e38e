import type { TableChange } from '../../table-writer.ts';
import type { ClickHouseCatalog } from './catalog.ts';
import * as ddl from './ddl.ts';
import type { ClickHouseSession } from '../session.ts';

const { name } = ddl;

interface SwapContext {
  readonly session: ClickHouseSession;
  readonly catalog: ClickHouseCatalog;
  readonly deployment: ddl.ClickHouseDeployment;
}

/**
 * Puts the table `from` in place, in one step, and leaves the one that it replaces under the name `from`.
 * If `finish` fails, the two change places again.
 */
export async function swapIn(
  context: SwapContext,
  from: string,
  { table, shape }: TableChange,
  finish: () => Promise<void>,
): Promise<void> {
  const { session, catalog, deployment } = context;
  const source = ddl.dictionarySource(table);
  const holder = shape.kind === 'dictionary' ? source : table;
  const stored = (each: string): string => (shape.kind === 'view' ? each : ddl.localName(each, deployment));
  const [aside, target] = [stored(from), stored(holder)];
  const found = await catalog.find([table, target]);

  // A dictionary cannot change places with a table, so a model that changes between the two is briefly absent.
  const wasDictionary = found.get(table)?.engine === 'Dictionary';
  if (found.has(table) && wasDictionary !== (shape.kind === 'dictionary')) {
    await catalog.drop(session, wasDictionary ? [table, source, ddl.localName(source, deployment)] : [table]);
    found.delete(table);
  }
  const replaces = found.has(target);
  const move = (a: string, b: string): Promise<void> =>
    session.execute(moveTable(a, b, replaces, deployment));
  // Makes what queries read in front of the rows: a distributed table, a dictionary or both.
  const createFronts = async (): Promise<void> => {
    if (shape.kind === 'view') return;
    for (const statement of ddl.createDistributed(holder, shape, deployment))
      await session.execute(statement);
    if (shape.kind !== 'dictionary') return;
    const columns = (await session.describe(`SELECT * FROM ${name(source)}`)).map(
      (column) => `${name(column.name)} ${column.typeName.replace(/^LowCardinality\(([^]*)\)$/, '$1')}`,
    );
    await session.execute(ddl.createDictionary(table, shape, `(${columns.join(', ')})`, deployment));
    await session.execute(`SYSTEM RELOAD DICTIONARY${ddl.onCluster(deployment)} ${name(table)}`);
  };

  await move(aside, target);
  try {
    await createFronts();
    await finish();
  } catch (error) {
    const undo = async (): Promise<void> => {
      if (!replaces && shape.kind === 'dictionary') await catalog.drop(session, [table]);
      await move(target, aside);
      if (replaces) await createFronts();
    };
    await undo().catch(() => {});
    throw error;
  }
}

/** Puts a dictionary that names its own source in place, once it has loaded. */
export async function swapInDictionary(
  { session, catalog, deployment }: SwapContext,
  from: string,
  table: string,
): Promise<void> {
  await session.execute(`SYSTEM RELOAD DICTIONARY${ddl.onCluster(deployment)} ${name(from)}`);
  const replaces = (await catalog.find([table])).get(table)?.engine === 'Dictionary';
  if (!replaces) await catalog.drop(session, [table, ddl.localName(table, deployment)]);
  await session.execute(moveTable(from, table, replaces, deployment));
  const source = ddl.dictionarySource(table);
  await catalog.drop(session, [from, source, ddl.localName(source, deployment)]);
}

export function moveTable(
  from: string,
  to: string,
  exchange: boolean,
  deployment: ddl.ClickHouseDeployment,
): string {
  const move = exchange
    ? `EXCHANGE TABLES ${name(from)} AND ${name(to)}`
    : `RENAME TABLE ${name(from)} TO ${name(to)}`;
  return `${move}${ddl.onCluster(deployment)} SETTINGS check_table_dependencies = 0`;
}
