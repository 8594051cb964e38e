import { placedAt } from '../../base/files/positioned.ts';
import { duckdbSyntax, quoteName, quoteString } from '../../sql/syntax.ts';
import { readModel } from '../models/read-model.ts';
import { YamlSection } from '../files/yaml-section.ts';
import type { DbviewSource } from './dbview.ts';
import { pendingResource, type PendingResource } from '../files/pending-resource.ts';
import type { DbviewReadContext } from './read-context.ts';

interface UpdateHints {
  readonly primaryKey: readonly string[];
  readonly increasingColumn: string | undefined;
}

/** Makes the model that loads a source to the data lake, as if a Rill file had declared it. */
export function loadingModel(
  source: DbviewSource,
  hints: UpdateHints,
  { project, lake }: DbviewReadContext,
): PendingResource {
  const { name, connection, table, place } = source;
  const { primaryKey, increasingColumn } = hints;
  const whole = { connector: connection, sql: `SELECT * FROM ${table}`, output: { connector: lake } };
  // With a key, rows that share the latest value can be read again, in case more of them have come.
  const operator = primaryKey.length > 0 ? '>=' : '>';
  const data =
    increasingColumn === undefined
      ? whole
      : {
          ...whole,
          incremental: true,
          sql: `${whole.sql}{{ if incremental }} WHERE {{ .state.newer }}{{ end }}`,
          state: {
            connector: lake,
            sql: newerRows(name, increasingColumn, operator, project.driverOf(connection)),
          },
          output: { connector: lake, ...(primaryKey.length > 0 && { unique_key: primaryKey }) },
        };

  const part = pendingResource('model', name);
  const section = new YamlSection(placedAt(data, place), part.findings);
  const declaration = {
    name,
    place,
    section,
    plainName: name,
    analysis: undefined,
    templating: true,
    commentKeys: [],
    refs: [],
  };
  return { ...part, draft: readModel({ isLayered: false, kind: 'source', ...declaration }, project) };
}

/** Writes a query that gives the condition for new rows. It runs on the lake, which knows the column's type. */
function newerRows(table: string, column: string, operator: string, driver: string): string {
  const {
    timestamp = "'%s'",
    date = "'%s'",
    instant = (sql: string) => sql,
    backslashes,
  } = spellings.get(driver) ?? {};
  const latest = `max(${quoteName(column, duckdbSyntax)})`;
  const text = `replace(CAST(${latest} AS VARCHAR), '''', '''''')`;
  const condition = (left: string, literal: string) => {
    const format = quoteString(`${left.replaceAll('%', '%%')} ${operator} ${literal}`, duckdbSyntax);
    return `printf(${format}, ${backslashes ? `replace(${text}, '\\', '\\\\')` : text})`;
  };
  return `SELECT CASE
    WHEN ${latest} IS NULL THEN '1 = 1'
    WHEN regexp_matches(typeof(${latest}), 'INT|DECIMAL|DOUBLE|FLOAT') THEN ${condition(column, '%s')}
    WHEN typeof(${latest}) LIKE 'TIMESTAMP%' THEN ${condition(instant(column), instant(timestamp))}
    WHEN typeof(${latest}) = 'DATE' THEN ${condition(column, date)}
    ELSE ${condition(column, "'%s'")}
  END AS newer FROM ${quoteName(table, duckdbSyntax)}`;
}

interface Spelling {
  readonly timestamp?: string;
  readonly date?: string;
  /** Makes a timestamp comparable. */
  readonly instant?: (sql: string) => string;
  readonly backslashes?: true;
}

// The lake's timestamps are in UTC, and a session's zone may be any. A column with no zone ignores the offset.
const inUtc = "'%s+00:00'";

/** How each database writes a literal, where plain quotes would not do. */
const spellings = new Map<string, Spelling>([
  ['postgres', { timestamp: inUtc }],
  ['redshift', { timestamp: inUtc, backslashes: true }],
  ['snowflake', { timestamp: inUtc, backslashes: true }],
  ['mysql', { backslashes: true }],
  ['bigquery', { backslashes: true }],
  ['athena', { timestamp: "TIMESTAMP '%s'", date: "DATE '%s'" }],
  // SQLite stores an instant as text, in any of several forms.
  ['sqlite', { instant: (sql) => `julianday(${sql})` }],
]);
