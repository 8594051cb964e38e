import { DuckDBInstance, type DuckDBValue } from '@duckdb/node-api';
import { columnsOf, rowsOf } from '../../src/engines/duckdb/values.ts';
import { Decimal, type Result } from '../../src/base/values/result.ts';
import { translateToDuckDb, type SourceDialect } from '../../src/translate/index.ts';
import { exactTypes, parameters, shop } from './shop.ts';

export type Lake = Awaited<ReturnType<typeof openLake>>;

/** A Friday. */
const frozenNow = Date.parse('2024-03-15T10:30:45.250Z');

/** A DuckDB with the runtime's settings, which answers queries in other dialects. */
export async function openLake(setUp = shop(exactTypes), now = frozenNow) {
  const instance = await DuckDBInstance.create(':memory:', { threads: '1' });
  const connection = await instance.connect();
  await connection.run(["SET TimeZone = 'UTC'", 'SET old_implicit_casting = true', ...setUp].join(';'));

  const query = async (sql: string): Promise<Result> => {
    const statement = await connection.prepare(sql);
    for (let at = 1; at <= statement.parameterCount; at++) {
      const value = parameters[statement.parameterName(at) as keyof typeof parameters];
      statement.bindValue(at, (value instanceof Decimal ? value.text : value) as DuckDBValue);
    }
    const result = await statement.run();
    const chunks = await result.fetchAllChunks();
    return {
      columns: columnsOf(result),
      rows: chunks.flatMap((each) => rowsOf(each, result.columnTypes(), true)),
    };
  };
  const tables = new Map<string, Result['columns']>();
  for (const [name] of (await query('SHOW TABLES')).rows)
    tables.set(String(name), (await query(`FROM "${name}"`)).columns);
  const translate = (dialect: SourceDialect, sql: string) =>
    translateToDuckDb(sql, dialect, { tables: (name) => tables.get(name.toLowerCase()), parameters, now });

  return {
    query,
    translate,
    ask: async (dialect: SourceDialect, sql: string) => query(await translate(dialect, sql)),
    close() {
      connection.closeSync();
      instance.closeSync();
    },
  };
}
