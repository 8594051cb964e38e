// The real databases, filled with the shop, and asked as a dbview that is not translated would ask them.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createConnection } from 'mysql2/promise';
import sqlite from 'node-sqlite3-wasm';
import pg from 'pg';
import { Connectors } from '../../src/drivers/connectors.ts';
import { systemClock } from '../../src/time/clock.ts';
import type { Result } from '../../src/base/values/result.ts';
import { exactTypes, parameters, shop } from './shop.ts';

export interface SourceDatabase {
  ask(sql: string): Promise<Result>;
  close(): Promise<void>;
}

export function openSqlite(setUp: readonly string[]): Promise<SourceDatabase> {
  const folder = mkdtempSync(join(tmpdir(), 'sluice-shop-'));
  const path = join(folder, 'shop.db');
  const database = new sqlite.Database(path);
  database.exec(setUp.join(';'));
  database.close();
  return throughDriver('sqlite', path, async () => rmSync(folder, { recursive: true }));
}

export async function openPostgres(url: string): Promise<SourceDatabase> {
  const admin = new pg.Client(url);
  await admin.connect();
  await admin.query(
    [
      'DROP SCHEMA IF EXISTS shop CASCADE',
      'CREATE SCHEMA shop',
      'SET search_path = shop',
      ...shop(exactTypes),
    ].join(';'),
  );
  return throughDriver('postgres', `${url}?search_path=shop&timezone=UTC`, async () => {
    await admin.query('DROP SCHEMA shop CASCADE');
    await admin.end();
  });
}

export async function openMariadb(url: string): Promise<SourceDatabase> {
  const admin = await createConnection(url);
  const tables = shop({ ...exactTypes, timestamp: 'DATETIME' });
  for (const sql of ['CREATE OR REPLACE DATABASE shop', 'USE shop', ...tables]) await admin.query(sql);
  return throughDriver('mysql', new URL('/shop', url).href, async () => {
    await admin.query('DROP DATABASE shop');
    await admin.end();
  });
}

async function throughDriver(
  driver: string,
  dsn: string,
  cleanUp: () => Promise<void>,
): Promise<SourceDatabase> {
  const place = { path: 'connectors/source.yaml', line: 1 };
  const resources = [{ kind: 'connector', name: 'source', driver, settings: { dsn }, place }];
  const definition = { olapConnector: 'duckdb', variables: {}, resources, broken: [] } as never;
  const connectors = new Connectors({
    folder: tmpdir(),
    definition,
    environment: 'test',
    clock: systemClock,
  });
  const connection = await connectors.open('source');
  return {
    ask: (sql) => connection.query(sql, { parameters }),
    async close() {
      await connectors.close();
      await cleanUp();
    },
  };
}
