import { didYouMean } from '../../base/text/nearest.ts';
import { grains, isGrain, type Grain } from '../../time/grain.ts';
import type { YamlSection } from '../files/yaml-section.ts';

const shortNames = new Map<string, Grain>([
  ['ms', 'millisecond'],
  ['s', 'second'],
  ['min', 'minute'],
  ['h', 'hour'],
  ['d', 'day'],
  ['w', 'week'],
  ['q', 'quarter'],
  ['y', 'year'],
]);

export function parseGrain(text: string): Grain {
  const name = text.toLowerCase();
  const grain = isGrain(name) ? name : shortNames.get(name);
  if (grain) return grain;
  throw new Error(
    `unknown time grain "${text}"${didYouMean(name, grains) || `; the grains are ${grains.join(', ')}`}`,
  );
}

export function readSmallestGrain(section: YamlSection): Grain | undefined {
  const grain = section.parsed('smallest_time_grain', parseGrain);
  if (grain === 'millisecond') section.differs('grain-too-fine', ['smallest_time_grain'], 'a millisecond');
  return grain;
}
