import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { stringify } from 'yaml';
import type { Sandbox } from '../../src/connectors/sandbox.ts';
import { openRuntime } from '../../src/runtime/runtime.ts';
import { systemClock } from '../../src/time/clock.ts';
import type { LogicalType, Value } from '../../src/base/values/result.ts';
import { Connectors } from '../../src/drivers/connectors.ts';
import { writeFiles } from '../open-connectors.ts';

export type DatabaseSettings = Record<string, unknown>;

/** A database under test, as the contract's tests see it. */
export interface DatabaseSubject {
  readonly driver: string;
  /** @param port where to reach its server, if not at `network.port()` */
  settings(port?: number): DatabaseSettings;
  readonly sql: {
    /** A row with the values of `typed`, then a row of NULLs. */
    readonly typed: string;
    /** The integer column `n`, from 0 upwards. */
    numbers(count: number): string;
    /** Reads a table called `missing`, which does not exist. */
    readonly bad: string;
    /** Fails after tens of thousands of rows of `n`. */
    readonly breaking?: string;
    /** Runs for a minute or more. */
    readonly slow?: string;
  };
  /** By column: its kind, its value, and what stands for NULL if that is something else. */
  readonly typed: Record<string, readonly [LogicalType['kind'], Value, Value?]>;
  /** How many `slow` queries its server is running. */
  running?(): Promise<number> | number;
  /** Absent for a database in a file, and for an emulator that lets anyone in. */
  readonly network?: {
    port(): number;
    /** Settings whose secret is `secret`, which is wrong. */
    wrongSettings(secret: string): DatabaseSettings;
    /** What the server says to those. */
    readonly refusal: RegExp;
    /** Whether a result outlives its connection, so that reading goes on after a drop. */
    readonly resumes: boolean;
  };
}

/** Columns written as `name: [expression, kind, value]`, as the parts of a `Subject`. */
export function typedColumns(columns: Record<string, readonly [string, LogicalType['kind'], Value, Value?]>) {
  const entries = Object.entries(columns);
  return {
    typed: Object.fromEntries(entries.map(([name, [, ...expected]]) => [name, expected])),
    list: (wrap = (expression: string) => expression) =>
      entries.map(([name, [expression]]) => `${wrap(expression)} AS ${name}`).join(', '),
  };
}

function projectFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), 'sluice-database-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return folder;
}

/** The connector `source`, closed when the test ends. */
export function openSource(driver: string, settings: DatabaseSettings) {
  const place = { path: 'connectors/source.yaml', line: 1 };
  const resources = [{ kind: 'connector', name: 'source', driver, settings, place }] as never;
  const connectors = new Connectors({
    folder: projectFolder(),
    definition: {
      olapConnector: 'duckdb',
      variables: {},
      mockUsers: [],
      resources,
      broken: [],
      warnings: [],
    },
    environment: 'test',
    clock: systemClock,
  });
  onTestFinished(() => connectors.close());
  return connectors.open('source');
}

/** A sandboxed project whose connector `source` is live. Files are given as what their YAML says. */
export async function openDatabaseProject(
  driver: string,
  settings: DatabaseSettings,
  files: Record<string, object>,
  sandbox: Partial<Sandbox> = {},
) {
  const folder = projectFolder();
  const write = (changed: Record<string, object>) =>
    writeFiles(
      folder,
      Object.fromEntries(Object.entries(changed).map(([path, data]) => [path, stringify(data)])),
    );
  write({ 'rill.yaml': {}, 'connectors/source.yaml': { type: 'connector', driver, ...settings }, ...files });
  const runtime = await openRuntime(folder, {
    sandbox: { server: async () => ({ kind: 'embedded' }), live: ['source'], ...sandbox },
  });
  onTestFinished(() => runtime.close());
  const select = (sql: string) => runtime.resolve({ resolver: 'sql', properties: { sql } });
  return { runtime, write, select };
}

export function modelOf(sql: string, more: object = {}): object {
  return { type: 'model', connector: 'source', sql, retry: { attempts: 1 }, ...more };
}
