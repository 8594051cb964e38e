import { randomUUID } from 'node:crypto';
import { mkdir } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import { textSetting, type DriverContext } from '../../connectors/driver.ts';

/** Where a connector's database is, and how it is opened. */
export interface DuckDbLocation {
  /** The database is in memory if this is absent. */
  readonly path?: string | undefined;
  /** What follows `ATTACH` in the statement that opens the database, where the connector gives that. */
  readonly attach?: string | undefined;
  /** True for a database that the project names, and that Sluice therefore does not own. */
  readonly isOutside?: boolean;
  readonly readOnly?: boolean;
  readonly storesNotes?: boolean;
  readonly kept?: boolean;
}

export async function locate(context: DriverContext): Promise<DuckDbLocation> {
  const { name, settings, folder, sandbox, isolated, holdsModels } = context;
  const outside = outsideLocation(context);
  // The prefix keeps DuckDB's name for the database apart from the names of its schemas.
  const file = `sluice_${encodeURIComponent(name.toLowerCase())}.duckdb`;
  if (!sandbox) {
    if (outside) return { ...outside, readOnly: settings.mode === 'read', storesNotes: true };
    return { path: join(await context.claimStore(), file), storesNotes: true };
  }
  if (outside && !isolated && !holdsModels) return { ...outside, readOnly: true };
  if (!sandbox.keep) return {};
  const keptPath = join(folder, 'tmp', 'sluice', `kept-${randomUUID().slice(0, 8)}`, file);
  await mkdir(dirname(keptPath), { recursive: true });
  return { path: keptPath, kept: true };
}

function outsideLocation({ settings, folder }: DriverContext): DuckDbLocation | undefined {
  const given = textSetting(settings, 'path') ?? textSetting(settings, 'dsn');
  if (given !== undefined)
    return { path: /^(:memory:|\w{2,}:)/.test(given) ? given : resolve(folder, given), isOutside: true };
  const attach = textSetting(settings, 'attach');
  return attach === undefined ? undefined : { attach, isOutside: true };
}
