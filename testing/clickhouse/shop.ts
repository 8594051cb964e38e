import { afterAll, beforeAll, beforeEach } from 'vitest';
import { stayOnLoopback } from '../databases/loopback-only.ts';
import { open, projectFolder } from '../models/project.ts';
import type { RuntimeOptions } from '../../src/runtime/runtime.ts';
import { startServer, type TestServer } from './server.ts';

/** Gives a file's tests a server. Each test finds a new database `shop`, whose `orders` add up to 25, or 15 once merged. */
export function withShop(): () => TestServer {
  let server: TestServer;
  stayOnLoopback();
  beforeAll(async () => void (server = await startServer()));
  afterAll(() => server.close());
  beforeEach(async () => {
    await server.sql(
      'DROP DATABASE IF EXISTS shop SYNC',
      'CREATE DATABASE shop',
      'CREATE TABLE shop.orders ENGINE = ReplacingMergeTree ORDER BY id AS SELECT 1 AS id, 10 AS amount',
      'SYSTEM STOP MERGES shop.orders',
      'INSERT INTO shop.orders VALUES (1, 15)',
    );
  });
  return () => server;
}

/** Opens a project, outside any test run, whose default engine is a ClickHouse with these settings. */
export function openOn(
  settings: object,
  files: Record<string, string | object> = {},
  options: RuntimeOptions = {},
) {
  const folder = projectFolder({
    'rill.yaml': 'olap_connector: clickhouse\nmodels: { retry: { attempts: 1 } }',
    'connectors/clickhouse.yaml': { type: 'connector', driver: 'clickhouse', ...settings },
    ...files,
  });
  return open(folder, options);
}
