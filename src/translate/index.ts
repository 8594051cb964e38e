import type { Syntax } from '../sql/syntax.ts';
import type { DialectRules } from './dialect.ts';
import { bigquery } from './dialects/bigquery.ts';
import { mysql } from './dialects/mysql.ts';
import { postgres } from './dialects/postgres.ts';
import { redshift } from './dialects/redshift.ts';
import { snowflake } from './dialects/snowflake.ts';
import { spark } from './dialects/spark.ts';
import { sqlite } from './dialects/sqlite.ts';
import { trino } from './dialects/trino.ts';
import { parseQuery } from './parse/queries.ts';
import { translateQuery } from './query/query.ts';
import type { QueryContext, TranslationContext } from './query/scope.ts';
import { TranslationError } from './refusal.ts';

const dialects = { postgres, mysql, sqlite, snowflake, bigquery, redshift, spark, trino };

export type SourceDialect = keyof typeof dialects;

export function isSourceDialect(name: string): name is SourceDialect {
  return Object.hasOwn(dialects, name);
}

export function syntaxOf(dialect: SourceDialect): Syntax {
  return dialects[dialect].grammar.syntax;
}

/**
 * DuckDB SQL that gives the answer which `sql` gives on its own database, or a `request` error that
 * names what cannot be translated. `:name` becomes `$name`, except where the value shapes the SQL,
 * as a format or a LIMIT does. So the result holds only for these parameters and this `now`.
 */
export async function translateToDuckDb(
  sql: string,
  dialect: SourceDialect,
  context: TranslationContext,
): Promise<string> {
  try {
    return translate(sql, dialects[dialect], context);
  } catch (error) {
    // A chain of thousands of operators is a tree too deep for the stack.
    const tooDeep = error instanceof RangeError && error.message.includes('call stack');
    if (!tooDeep && !(error instanceof TranslationError)) throw error;
    const refusal =
      error instanceof TranslationError
        ? error
        : new TranslationError('cannot translate so long a chain of operators to DuckDB');
    const lines = sql.slice(0, refusal.offset ?? 0).split('\n');
    const place = `line ${lines.length}, column ${(lines.at(-1)?.length ?? 0) + 1} of the query`;
    throw refusal.with({ message: `${refusal.message} (${place})`, offset: undefined });
  }
}

function translate(sql: string, dialect: DialectRules, context: TranslationContext): string {
  let names = 0;
  const environment: QueryContext = {
    ...context,
    dialect,
    commonTables: [],
    outer: undefined,
    freshName() {
      const name = `_t${++names}`;
      return context.tables(name) ? environment.freshName() : name;
    },
    subquery: translateQuery,
  };
  return translateQuery(parseQuery(sql, dialect.grammar), environment, 'result').sql;
}
