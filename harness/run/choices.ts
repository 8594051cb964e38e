import {
  parseClickHouseSource,
  parseDruidSource,
  parseEngineNames,
  type EngineName,
} from '../suite/engine-names.ts';
import { parseTargetNames, type TargetName } from '../suite/target-names.ts';
import type { Acceptance } from '../golden/index.ts';

/** The engines, targets and acceptances of a run, once they have been checked. */
export interface SettledChoices {
  readonly connectors?: readonly EngineName[] | undefined;
  readonly clickhouse?: string | undefined;
  readonly druid?: string | undefined;
  readonly target?: readonly TargetName[] | undefined;
  readonly rill?: string | undefined;
  readonly accept: readonly Acceptance[];
}

export interface Choices {
  readonly connectors?: readonly string[] | undefined;
  readonly clickhouse?: string | undefined;
  readonly druid?: string | undefined;
  readonly target?: string | readonly string[] | undefined;
  readonly rill?: string | undefined;
  readonly accept?: readonly string[] | undefined;
}

/** Checks the choices of flags, options or variables. Each comes from the first source that makes it. */
export function settleChoices(...sources: readonly Choices[]): SettledChoices {
  const connectors = sources.find((source) => source.connectors)?.connectors;
  const clickhouse = sources.find((source) => source.clickhouse)?.clickhouse;
  const druid = sources.find((source) => source.druid)?.druid;
  const target = sources.find((source) => source.target)?.target;
  return {
    target: target ? parseTargetNames(target) : undefined,
    rill: sources.find((source) => source.rill)?.rill,
    connectors: connectors && parseEngineNames(connectors),
    clickhouse: clickhouse && parseClickHouseSource(clickhouse),
    druid: druid && parseDruidSource(druid),
    accept: (sources.find((source) => source.accept)?.accept ?? []).map(parseAcceptance),
  };
}

export function environmentChoices(): Choices {
  const { SLUICE_CONNECTORS, SLUICE_CLICKHOUSE, SLUICE_ACCEPT, SLUICE_TARGET, SLUICE_RILL } = process.env;
  return {
    connectors: SLUICE_CONNECTORS ? splitList(SLUICE_CONNECTORS) : undefined,
    clickhouse: SLUICE_CLICKHOUSE,
    druid: process.env.SLUICE_DRUID,
    target: SLUICE_TARGET,
    rill: SLUICE_RILL,
    accept: SLUICE_ACCEPT ? splitList(SLUICE_ACCEPT) : undefined,
  };
}

export function splitList(text: string): string[] {
  return text.trim().split(/\s*,\s*/);
}

export function parseAcceptance(name: string): Acceptance {
  if (name === 'differences' || name === 'errors') return name;
  throw new Error(`an update can accept "differences" and "errors", not "${name}"`);
}
