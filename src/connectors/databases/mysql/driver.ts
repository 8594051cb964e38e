import { addAbortSignal } from 'node:stream';
import mysql2, { type FieldPacket, type PoolConnection } from 'mysql2';
import { mysqlSyntax } from '../../../sql/outside-syntaxes.ts';
import { tokenize } from '../../../sql/tokens.ts';
import type { Result } from '../../../base/values/result.ts';
import { bindParameters, numberKind, type ParameterBinder } from '../parameters.ts';
import { pagesOf, type ColumnReader, type DatabaseQuery, type DatabaseVendor } from '../vendor.ts';
import { onlyReadsError } from '../../statements.ts';
import { mysqlConfig } from './config.ts';
import { discardConnection, MysqlSessions } from './sessions.ts';
import { mysqlColumnReader } from './values.ts';

/** These errors are not the statement's fault: a full server, a refused login, no such database, a shutdown, a kill. */
const outOfReach = new Set([1040, 1044, 1045, 1049, 1053, 1130, 1203, 1226, 1698, 1927, 3159]);

export const mysql: DatabaseVendor = {
  driver: 'mysql',
  syntax: mysqlSyntax,
  modelSettings: ['dsn'],
  isStatementError(error) {
    const { errno = 0, sqlState, fatal } = error as Partial<mysql2.QueryError>;
    return Boolean(sqlState) && !fatal && !outOfReach.has(errno) && !sqlState?.startsWith('08');
  },

  async client(settings) {
    const sessions = new MysqlSessions(mysqlConfig(settings));
    return { pages: (query) => pages(sessions, query), close: () => sessions.close() };
  },
};

type Bound = string | number | boolean | mysql2.TypedParameterValue;

/** Left to itself the library sends every number as a double, which LIMIT refuses. */
const binder: ParameterBinder<Bound> = (value) => {
  if (typeof value === 'string' || typeof value === 'boolean') return ['?', value];
  const kind = numberKind(value);
  if (kind === 'float') return ['?', Number(value)];
  return ['?', mysql2.TypedParameter[kind === 'decimal' ? 'NEWDECIMAL' : 'LONGLONG'](String(value))];
};

async function* pages(sessions: MysqlSessions, query: DatabaseQuery): AsyncGenerator<Result, void> {
  const { sql, values } = bindParameters(query, mysqlSyntax, binder);
  refuseHiddenInto(sql);
  const connection = await sessions.begin();
  let isDrained = false;
  try {
    query.signal.throwIfAborted();
    yield* execute(connection, sql, values, query);
    isDrained = true;
  } finally {
    if (isDrained) await sessions.end(connection);
    else if (query.signal.aborted) await sessions.cancel(connection);
    else discardConnection(connection);
  }
}

/** MySQL runs what is in a comment that opens with `!`, and a read-only transaction still writes INTO OUTFILE. */
function refuseHiddenInto(sql: string): void {
  const hidesInto = tokenize(sql, mysqlSyntax).some(({ text }) => /^\/\*M?![^]*INTO\b/i.test(text));
  if (hidesInto) throw onlyReadsError('INTO');
}

/** Always runs a prepared statement, because the text protocol rounds a FLOAT to six digits. */
async function* execute(
  connection: PoolConnection,
  sql: string,
  values: Bound[],
  { pageRows, signal }: DatabaseQuery,
): AsyncGenerator<Result, void> {
  let fields: ColumnReader<unknown>[] = [];
  const stream = connection
    .execute({ sql, rowsAsArray: true }, values)
    .on('fields', (described?: FieldPacket[]) => (fields = described?.map(mysqlColumnReader) ?? []))
    .stream({ highWaterMark: 1000 });
  addAbortSignal(signal, stream);
  // A lost connection is reported to the connection alone, and would leave the stream waiting.
  const fail = (error: Error): void => void stream.destroy(error);
  connection.on('error', fail);
  try {
    yield* pagesOf(() => fields, stream, pageRows);
  } finally {
    connection.off('error', fail);
  }
}
