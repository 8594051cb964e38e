import { SluiceError } from '../../../base/errors.ts';
import { sqliteSyntax } from '../../../sql/outside-syntaxes.ts';
import { significantTokens } from '../../../sql/tokens.ts';
import { bindParameters, type ParameterBinder } from '../parameters.ts';
import type { DatabaseQuery } from '../vendor.ts';
import type { SqliteQuery, SqliteValue } from './reader.ts';
import { sqliteScalar } from './temporary-table.ts';

const binder: ParameterBinder<SqliteValue> = (value) => {
  if (typeof value === 'string' && value.includes('\0')) {
    throw new SluiceError('request', 'SQLite would cut a parameter at its NUL character');
  }
  return ['?', sqliteScalar(value)];
};

export function bindSqliteStatement({
  sql,
  parameters = {},
}: DatabaseQuery): Pick<SqliteQuery, 'sql' | 'unboundSql' | 'values'> {
  const unboundSql = bindParameters({ sql, parameters }, sqliteSyntax, () => ['NULL']).sql;
  // SQLite takes a parameter that is never bound for NULL.
  const stray = significantTokens(unboundSql, sqliteSyntax).find(({ text }) => /^[?$@:]$/.test(text));
  if (stray) {
    const written = /^.\w*/.exec(unboundSql.slice(stray.offset))?.[0];
    throw new SluiceError('query', `nothing binds ${written}; a parameter is written :name, after a space`);
  }
  return { ...bindParameters({ sql, parameters }, sqliteSyntax, binder), unboundSql };
}
