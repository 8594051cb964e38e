import pg from 'pg';
import Cursor from 'pg-cursor';
import { postgresSyntax } from '../../../sql/outside-syntaxes.ts';
import { isKeyword } from '../../../sql/tokens.ts';
import type { Result } from '../../../base/values/result.ts';
import { bindParameters, numberKind, type ParameterBinder } from '../parameters.ts';
import { pageOf, type DatabaseQuery, type DatabaseVendor } from '../vendor.ts';
import { postgresConfig } from './config.ts';
import { copyToFile } from './copy.ts';
import { PostgresSessions } from './sessions.ts';
import { postgresColumnReader, type PostgresColumnReader } from './values.ts';

type TextRow = (string | null)[];

/** The SQLSTATEs of a lost connection, a refused login, no such database, a full server and a shutdown. */
const outOfReach = /^(08(?!P01)|28|3D|53300|57P0)/;

export const postgres: DatabaseVendor = {
  driver: 'postgres',
  syntax: postgresSyntax,
  modelSettings: ['dsn'],
  exportsRows: true,
  isStatementError: (error) =>
    error instanceof pg.DatabaseError && error.severity !== 'FATAL' && !outOfReach.test(error.code ?? ''),

  async client(settings) {
    const sessions = new PostgresSessions(postgresConfig(settings));
    return {
      pages: (query) => pages(sessions, query),
      exportRows: (query, folder) => copyToFile(sessions, query, folder),
      close: () => sessions.close(),
    };
  },
};

const numberTypes = { int32: 'int4', int64: 'int8', decimal: 'numeric', float: 'numeric' };

/** Text is left without a type, as a literal is, so that it compares with a date or an enum. */
const binder: ParameterBinder<string> = (value, position, next) => {
  if (typeof value === 'string') return [`$${position}${isKeyword(next, 'IS') ? '::text' : ''}`, value];
  const type = typeof value === 'boolean' ? 'bool' : numberTypes[numberKind(value)];
  return [`($${position}::${type})`, String(value)];
};

const asText = { getTypeParser: () => (text: string) => text };

async function* pages(sessions: PostgresSessions, query: DatabaseQuery): AsyncGenerator<Result, void> {
  const { sql, values } = bindParameters(query, postgresSyntax, binder);
  const session = await sessions.begin(query.signal);
  const cursor = session.client.query(new Cursor<TextRow>(sql, values, { rowMode: 'array', types: asText }));
  try {
    let fields: PostgresColumnReader[] | undefined;
    for (let isFull = true; isFull;) {
      const [rows, described] = await session.wait(read(cursor, query.pageRows));
      fields ??= described.map((field) => postgresColumnReader(field, session.textArrays));
      isFull = rows.length === query.pageRows;
      yield pageOf(fields, rows);
    }
  } finally {
    await session.end(() => cursor.close());
  }
}

/** Wraps the callback form of `read`, because the promise form does not give the columns. */
function read(cursor: Cursor<TextRow>, count: number): Promise<[TextRow[], pg.FieldDef[]]> {
  return new Promise((resolve, reject) => {
    cursor.read(count, (error, rows, result?: pg.QueryResult) =>
      error ? reject(error) : resolve([rows, result?.fields ?? []]),
    );
  });
}
