import { checkTimeZone } from '../../time/zone.ts';
import type { YamlSection } from '../files/yaml-section.ts';

/** Parses an IANA name, `UTC` or `Local`. Sluice takes the host's zone to be UTC. */
export function parseZone(name: string): string {
  return name === 'Local' ? 'UTC' : checkTimeZone(name);
}

/** Reads a time zone, and reports a name in the wrong case. */
export function readZone(section: YamlSection, key: string): string | undefined {
  const zone = section.parsed(key, parseZone);
  const written = section.text(key);
  if (zone !== undefined && zone !== written && written !== 'Local')
    section.differs('zone-case', [key], `"${written}" is spelt "${zone}"`);
  return zone;
}

/** Reads a list of time zones, and leaves out any that is not valid. */
export function readZones(section: YamlSection, key: string): string[] {
  return section.list(key).flatMap((_, index) => readZone(section.at(key), String(index)) ?? []);
}
