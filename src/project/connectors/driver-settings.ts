// Rill opens every connector that has a file, used or not. These are the failures that the file alone shows.
import { didYouMean } from '../../base/text/nearest.ts';
import { isRecord } from '../../base/values/result.ts';
import type { YamlSection } from '../files/yaml-section.ts';
import type { Connector } from '../resources.ts';
import { sqlDrivers } from './read-connector.ts';

export const rillDrivers = [
  ...sqlDrivers,
  ...'pinot starrocks motherduck databricks supabase salesforce'.split(' '),
  ...'file local_file https s3 gcs gs azure slack openai claude gemini'.split(' '),
];

/** Whether a name may lead to a connector. `driver` is that of the connector of this name, or else the name itself. */
export function isKnownConnector(name: string, driver: string): boolean {
  const known = driver.toLowerCase();
  return name.includes('{{') || known !== name.toLowerCase() || rillDrivers.includes(known);
}

type SettingRule = readonly [pattern: RegExp, wanted: string];

const wholeNumber: SettingRule = [/^-?\d*$/, 'a whole number'];

/** What each driver wants of its settings, as far as that has been seen in Rill. */
const settingRules: Readonly<Record<string, Readonly<Record<string, SettingRule>>>> = {
  duckdb: {
    pool_size: wholeNumber,
    cpu: wholeNumber,
    memory_limit_gb: wholeNumber,
    mode: [/^(read|readwrite|)$/, 'read or readwrite'],
  },
  clickhouse: {
    dsn: [/^(?!https:)|[?&]secure\b/, 'given with `secure=true` if it starts with https'],
  },
};

export function reportDriverSettings({ driver, settings }: Connector, section: YamlSection): void {
  if (driver !== '' && !rillDrivers.includes(driver)) {
    const hint = didYouMean(driver, rillDrivers);
    section.differs('unknown-driver', ['driver'], `"${driver}"${hint}`);
  }
  const refuse = (key: string, problem: string) =>
    section.differs('connector-setting', [key], `"${key}" ${problem}`);
  const { managed = false } = settings;
  if (
    typeof managed !== 'boolean' &&
    !isRecord(managed) &&
    !/^(yes|no|on|off)$/i.test(JSON.stringify(managed).slice(1, -1))
  )
    refuse('managed', 'must be true, false or a mapping');
  const rules = Object.hasOwn(settingRules, driver) ? settingRules[driver] : undefined;
  if (rules && managed === true && (settings.path ?? settings.attach))
    refuse('managed', 'cannot go with "path" or "attach"');
  const part = ['host', 'port', 'username', 'password', 'database', 'ssl'].find((key) => settings[key]);
  if (rules?.dsn && !managed && settings.dsn && part) refuse(part, 'cannot go with "dsn"');
  for (const [key, [pattern, wanted]] of Object.entries(rules ?? {})) {
    const value = settings[key] ?? '';
    const text = typeof value === 'string' ? value : JSON.stringify(value);
    if (!text.includes('{{') && !pattern.test(text)) refuse(key, `must be ${wanted}`);
  }
}
