import { clickhouse } from './clickhouse/definition.ts';
import type { EngineDefinition } from './definition.ts';
import { druid } from './druid/definition.ts';
import { duckdb } from './duckdb/definition.ts';

/** Each name is also the engine's driver name in a project. */
export const engineNames = ['duckdb', 'clickhouse', 'druid'] as const;

export type EngineName = (typeof engineNames)[number];

/** The table of engines. Code outside an engine's folder asks its row, and never tests its name. */
export const engines: Readonly<Record<EngineName, EngineDefinition>> = { duckdb, clickhouse, druid };

/** The engine of a project that names none. Rill provides a connector of this name without a file. */
export const defaultEngine = 'duckdb' satisfies EngineName;

export function isEngineName(name: string): name is EngineName {
  return engineNames.some((known) => known === name);
}

/** Undefined for a driver that is no engine, such as `postgres` or `s3`. */
export function engineOfDriver(driver: string): EngineDefinition | undefined {
  return isEngineName(driver) ? engines[driver] : undefined;
}
