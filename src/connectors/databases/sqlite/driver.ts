import { mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { deserialize, serialize } from 'node:v8';
import { sqliteSyntax } from '../../../sql/outside-syntaxes.ts';
import type { Result } from '../../../base/values/result.ts';
import type { Connection } from '../../connection.ts';
import { openDatabase } from '../connection.ts';
import { pageOf, Refusal, type Query, type Vendor } from '../vendor.ts';
import type { DriverContext } from '../../driver.ts';
import { Slots } from '../../../base/async/slots.ts';
import { databasePath, versionOf } from './file.ts';
import type { Opening, Stored } from './reader.ts';
import { scratchTable } from './scratch.ts';
import { bindStatement } from './statement.ts';
import { Thread } from './thread.ts';
import { Survey } from './values.ts';

/** What SQLite says of the file, and not of the statement. */
const badFile = /^(Could not open|file is not a database|database disk image|disk I\/O|unable to open)/;

const threads = new Slots(8);

/** @param standIns tables that hide the file's own. In isolation they are all that there is. */
export function openSqlite(
  context: DriverContext,
  standIns: ReadonlyMap<string, Result> = new Map(),
): Connection {
  const tables = [...standIns].map(([name, rows]) => scratchTable(name, rows));
  const vendor: Vendor = {
    driver: 'sqlite',
    syntax: sqliteSyntax,
    modelSettings: ['db', 'dsn'],
    isRefusal: (error) => error instanceof Refusal && !badFile.test(error.message),
    async client(settings) {
      const path = context.isolated ? undefined : databasePath(settings, context.folder);
      return {
        pages(query) {
          const clock = context.clock();
          return pages(
            { path, tables, now: clock.frozen ? clock.now() : undefined, ...bindStatement(query) },
            query,
          );
        },
        async close() {},
      };
    },
  };
  return openDatabase(vendor, context);
}

/** Every row is seen before the first is given, since the types follow from them. */
async function* pages(opening: Opening, query: Query): AsyncGenerator<Result, void> {
  const waiting: string[] = [];
  let folder: string | undefined;
  try {
    const { survey, last } = await unchanged(opening.path, () =>
      threads.run(() =>
        readAll(opening, query, async (rows) => {
          folder ??= await mkdtemp(join(tmpdir(), 'sluice-sqlite-'));
          const path = join(folder, String(waiting.length));
          waiting.push(path);
          await writeFile(path, serialize(rows));
        }),
      ),
    );
    const fields = survey.fields();
    for (const path of waiting) yield pageOf(fields, deserialize(await readFile(path)) as Stored[][]);
    yield pageOf(fields, last);
  } finally {
    if (folder !== undefined) await rm(folder, { recursive: true, force: true });
  }
}

async function readAll(
  opening: Opening,
  { pageRows, maxRows = Infinity, signal }: Query,
  setAside: (rows: Stored[][]) => Promise<void>,
): Promise<{ survey: Survey; last: Stored[][] }> {
  signal.throwIfAborted();
  const thread = new Thread(signal);
  try {
    const survey = new Survey(await thread.call('open', opening));
    for (let left = maxRows; ; left -= pageRows) {
      const rows = await thread.call('read', Math.min(pageRows, left));
      survey.see(rows);
      if (rows.length < pageRows || left <= pageRows) return { survey, last: rows };
      await setAside(rows);
    }
  } finally {
    await thread.release();
  }
}

/** Rows read during a write may be half old and half new, and an error may be owed to it too. */
async function unchanged<T>(path: string | undefined, read: () => Promise<T>): Promise<T> {
  if (path === undefined) return read();
  const before = await versionOf(path);
  const [outcome] = await Promise.allSettled([read()]);
  const isMidWrite = outcome.status === 'rejected' && /readonly database/.test(String(outcome.reason));
  if (isMidWrite || (await versionOf(path)) !== before) {
    throw new Error('its file was being written while it was read; try again, or read a copy');
  }
  if (outcome.status === 'rejected') throw outcome.reason;
  return outcome.value;
}
