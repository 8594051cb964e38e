import type { SourceText } from '../../base/errors.ts';
import { engineNames } from '../../engines/engines.ts';
import type { Connector } from '../resources.ts';
import type { YamlSection } from '../files/yaml-section.ts';
import { analyseStrictly } from '../files/analyse-template.ts';

/** Collects every key that is neither read yet nor `leftAlone`. The driver checks them when it connects. */
export function connectorSettings(
  section: YamlSection,
  leftAlone: readonly string[] = [],
): Pick<Connector, 'settings' | 'texts'> {
  const entries = section
    .otherKeys()
    .filter((key) => !leftAlone.includes(key))
    .map((key) => [key, section.setting(key)] as const)
    .filter(([, value]) => value !== null);
  const texts = entries.flatMap(([key, value]): [string, SourceText][] => {
    const text = typeof value === 'string' ? section.sourceText(key) : undefined;
    return text ? [[key, text]] : [];
  });
  return { settings: Object.fromEntries(entries), texts: Object.fromEntries(texts) };
}

export function readConnector(
  { name, place, section }: Pick<Connector, 'name' | 'place'> & { readonly section: YamlSection },
  leftAlone: readonly string[],
): Connector {
  const driver = section.text('driver') ?? '';
  if (!section.has('driver')) section.fail('a connector needs "driver", such as duckdb or clickhouse');
  const { settings, texts } = connectorSettings(section, leftAlone);
  for (const text of Object.values(texts)) analyseStrictly(text, section.findings);
  return { kind: 'connector', name, place, reads: [], driver, settings, texts };
}

/** The drivers that answer SQL. The name of each works as a connector without a file. */
export const sqlDrivers = [
  ...engineNames,
  ...'sqlite postgres mysql snowflake bigquery redshift athena'.split(' '),
];
