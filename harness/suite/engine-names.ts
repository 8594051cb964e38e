// The table is imported directly, because src/index.ts would load the whole runtime for `sluice --help`.
import { engineNames, isEngineName, type EngineName } from '../../src/engines/engines.ts';

export type { EngineName };

/** Checks the engines that a flag, an option or `SLUICE_CONNECTORS` names, and throws for an unknown one. */
export function parseEngineNames(names: readonly string[]): EngineName[] {
  return names.map((name) => {
    if (isEngineName(name)) return name;
    throw new Error(`unknown connector "${name}"; the engines are ${engineNames.join(', ')}`);
  });
}

/** Checks where ClickHouse is to come from: `embedded`, `container` or a URL. */
export function parseClickHouseSource(source: string): string {
  if (source === 'embedded' || source === 'container') return source;
  if (/^https?:\/\//i.test(source) && URL.canParse(source)) return source;
  // The value is not echoed, since a mistyped URL may hold a password.
  throw new Error('the source of ClickHouse must be "embedded", "container" or an http(s) URL');
}

/** Checks where Druid is to come from: `local` or a URL. */
export function parseDruidSource(source: string): string {
  if (source === 'local' || (/^https?:\/\//i.test(source) && URL.canParse(source))) return source;
  throw new Error('the source of Druid must be "local" or an http(s) URL');
}
