import { DuckDBInstance } from '@duckdb/node-api';
import { isolationSettings } from './isolation.ts';

export type SqlParseResult =
  /** One tree for each statement, as `json_serialize_sql` gives it, less its empty members. */
  | { readonly trees: readonly unknown[]; readonly fault?: undefined }
  /** Without a fault, the text is valid but is no plain query. */
  | { readonly trees?: undefined; readonly fault?: { readonly message: string; readonly offset: number } };

/** DuckDB's own parser. It runs nothing that it is given. */
export interface SqlParser {
  parse(sql: string): Promise<SqlParseResult>;
  close(): void;
}

interface Serialized {
  readonly statements?: readonly { readonly node: unknown }[];
  readonly error_type?: string;
  readonly error_message?: string;
  readonly position?: string;
}

export async function openSqlParser(): Promise<SqlParser> {
  const instance = await DuckDBInstance.create(':memory:', { ...isolationSettings(), threads: '1' });
  const connection = await instance.connect();
  return {
    async parse(sql) {
      const reader = await connection.runAndReadAll(
        'SELECT json_serialize_sql($1::VARCHAR, skip_null := true, skip_empty := true)',
        [sql],
      );
      // DuckDB writes a constant such as 1e400 as a bare Infinity, which is no JSON.
      const json = String(reader.getRows()[0]?.[0]).replace(/"value":-?Infinity\b/g, '"value":1e999');
      const { statements, ...error } = JSON.parse(json) as Serialized;
      if (error.error_type === undefined) return { trees: statements?.map(({ node }) => node) ?? [] };
      if (error.error_type !== 'parser') return {};
      // DuckDB counts code points.
      const offset = Array.from(sql)
        .slice(0, Number(error.position ?? 0))
        .join('').length;
      return { fault: { message: error.error_message ?? 'syntax error', offset } };
    },
    close() {
      connection.closeSync();
      instance.closeSync();
    },
  };
}
