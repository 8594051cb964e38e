import { addAbortSignal } from 'node:stream';
import mysql2, { type FieldPacket, type PoolConnection } from 'mysql2';
import { mysqlSyntax } from '../../../sql/outside-syntaxes.ts';
import { tokenize } from '../../../sql/tokens.ts';
import type { Result } from '../../../base/values/result.ts';
import { bindParameters, numberKind, type Binder } from '../parameters.ts';
import { pageOf, type Field, type Query, type Vendor } from '../vendor.ts';
import { onlyReadsError } from '../../statements.ts';
import { mysqlConfig } from './config.ts';
import { discard, Sessions } from './sessions.ts';
import { fieldOf } from './values.ts';

/** Too many connections, no access to the database, a refused login, no such database, a shutdown, a kill. */
const outOfReach = new Set([1040, 1044, 1045, 1049, 1053, 1130, 1203, 1226, 1698, 1927, 3159]);

export const mysql: Vendor = {
  driver: 'mysql',
  syntax: mysqlSyntax,
  modelSettings: ['dsn'],
  isRefusal(error) {
    const { errno = 0, sqlState, fatal } = error as Partial<mysql2.QueryError>;
    return Boolean(sqlState) && !fatal && !outOfReach.has(errno) && !sqlState?.startsWith('08');
  },

  async client(settings) {
    const sessions = new Sessions(mysqlConfig(settings));
    return { pages: (query) => pages(sessions, query), close: () => sessions.close() };
  },
};

type Bound = string | number | boolean | mysql2.TypedParameterValue;

/** Left to itself the library sends every number as a double, which LIMIT refuses. */
const binder: Binder<Bound> = (value) => {
  if (typeof value === 'string' || typeof value === 'boolean') return ['?', value];
  const kind = numberKind(value);
  if (kind === 'float') return ['?', Number(value)];
  return ['?', mysql2.TypedParameter[kind === 'decimal' ? 'NEWDECIMAL' : 'LONGLONG'](String(value))];
};

async function* pages(sessions: Sessions, query: Query): AsyncGenerator<Result, void> {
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
    else discard(connection);
  }
}

/** MySQL runs what is in a comment that opens with `!`, and a read-only transaction still writes INTO OUTFILE. */
function refuseHiddenInto(sql: string): void {
  const hidesInto = tokenize(sql, mysqlSyntax).some(({ text }) => /^\/\*M?![^]*INTO\b/i.test(text));
  if (hidesInto) throw onlyReadsError('INTO');
}

/** Always as a prepared statement: the text protocol rounds a FLOAT to six digits. */
async function* execute(
  connection: PoolConnection,
  sql: string,
  values: Bound[],
  { pageRows, signal }: Query,
): AsyncGenerator<Result, void> {
  let fields: Field<unknown>[] = [];
  const stream = connection
    .execute({ sql, rowsAsArray: true }, values)
    .on('fields', (described?: FieldPacket[]) => (fields = described?.map(fieldOf) ?? []))
    .stream({ highWaterMark: 1000 });
  addAbortSignal(signal, stream);
  // A lost connection is reported to the connection alone, and would leave the stream waiting.
  const fail = (error: Error): void => void stream.destroy(error);
  connection.on('error', fail);
  try {
    let rows: unknown[][] = [];
    for await (const row of stream) {
      if (rows.push(row as unknown[]) < pageRows) continue;
      yield pageOf(fields, rows);
      rows = [];
    }
    yield pageOf(fields, rows);
  } finally {
    connection.off('error', fail);
  }
}
