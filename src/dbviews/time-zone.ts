import type { Connection } from '../connectors/connection.ts';
import type { Dbview } from '../project/dbviews/dbview.ts';
import type { Column } from '../base/values/result.ts';
import type { DbviewRequest } from './request.ts';
import type { DbviewHost } from './executor.ts';

/** The drivers whose sessions keep the server's zone, with a query for that zone. */
const zoneQueries = new Map([
  ['postgres', "SELECT current_setting('TimeZone')"],
  ['redshift', "SELECT current_setting('timezone')"],
]);

const utc = /^(Etc\/)?(UTC|UCT|GMT|Greenwich|Universal|Zulu)([+-]?0)?$/i;
const readsZone =
  /\b(now|today|tomorrow|yesterday|current_\w+|localtime\w*|\w+_timestamp|timestamptz|time\s+zone|getdate|sysdate)\b/i;

/** A translated view does not need its server, and must not wait long for one that is down. */
const zoneTimeoutMs = 3000;

const zones = new WeakMap<Connection, Promise<string | undefined>>();

/** The lake answers in UTC, so this warns if the view reads times and its own database is in another zone. */
export async function warnOfTimeZone(
  view: Dbview,
  sql: string,
  columns: readonly Column[],
  { observer }: DbviewRequest,
  { connectors }: DbviewHost,
): Promise<void> {
  const query = zoneQueries.get(connectors.driverOf(view.connection));
  if (!query || !observer || connectors.obstacle(view.connection)) return;
  const named = new Set(sql.toLowerCase().match(/[\p{L}\d_]+/gu));
  const isRead = ({ name }: Column) => named.has(name.toLowerCase()) || /[^\p{L}\d_]/u.test(name);
  if (!readsZone.test(sql) && !columns.some((each) => each.type.kind === 'timestamp' && isRead(each))) return;

  const zone = await connectors.open(view.connection).then(
    (connection) => zoneOf(connection, query),
    () => undefined,
  );
  if (zone === undefined || utc.test(zone)) return;
  const message = `the translated view answers in UTC, but sessions of "${view.connection}" are in ${zone}, so dates and hours may differ there; add timezone=UTC to the connection for the two to agree`;
  observer({ type: 'warning', message, place: view.place });
}

function zoneOf(connection: Connection, query: string): Promise<string | undefined> {
  const zone =
    zones.get(connection) ??
    connection.query(query, { signal: AbortSignal.timeout(zoneTimeoutMs) }).then(
      ({ rows }) => rows[0]?.find((value) => typeof value === 'string'),
      () => undefined,
    );
  zones.set(connection, zone);
  return zone;
}
