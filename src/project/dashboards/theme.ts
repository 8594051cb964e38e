import { createRequire } from 'node:module';
import { didYouMean } from '../../base/text/nearest.ts';
import type { YamlSection } from '../files/yaml-section.ts';

const words = (text: string, prefix = '', suffix = '') =>
  text.split(' ').map((word) => prefix + word + suffix);
const numbered = (prefix: string, length: number) =>
  Array.from({ length }, (_, index) => prefix + (index + 1));

/** The names that `light` and `dark` may give a colour. */
const variables = [
  ...words('primary secondary border input tooltip radius popover destructive destructive-foreground'),
  ...words('kpi-positive kpi-negative ring-focus ring-offset'),
  ...words('base subtle background hover active overlay muted card', 'surface-'),
  ...words('primary secondary tertiary inverse muted disabled accent', 'fg-'),
  ...words('primary primary-action secondary secondary-action', 'accent-'),
  ...words('default muted disabled accent', 'icon-'),
  ...words('accent foreground footer', 'popover-'),
  ...numbered('color-sequential-', 9),
  ...numbered('color-diverging-', 11),
  ...numbered('color-qualitative-', 24),
  // Rill has replaced these, and still reads them.
  ...words('ring surface background foreground card muted accent'),
  ...words('card muted accent primary secondary', '', '-foreground'),
];

/** Checks a theme, in a file of its own or inside a dashboard. Rill ignores any other key at its top. */
export function checkTheme(theme: YamlSection): void {
  const older = theme.mapping('colors');
  const olderKeys = ['primary', 'secondary'].filter((key) => older?.has(key));
  for (const key of olderKeys) older?.parsed(key, checkColour);

  for (const mode of ['light', 'dark']) {
    const block = theme.mapping(mode);
    if (!block) continue;
    if (olderKeys.length > 0) theme.fail(`a theme takes "colors" or "${mode}", not both`, mode);
    for (const key of block.keys()) {
      if (!variables.includes(key))
        block.fail(`a theme has no colour "${key}"${didYouMean(key, variables)}`, key);
      else if (block.has(key)) block.parsed(key, checkColour);
      else if (key !== 'primary' && key !== 'secondary')
        block.fail(`"${key}" has no colour; one that starts with # needs quotes`, key);
    }
  }
}

const number = String.raw`[+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?`;
const share = new RegExp(`^${number}%?$`);
const angle = new RegExp(`^${number}(?:deg|grad|rad|turn)?$`);

function checkColour(text: string): void {
  if (!isColour(text.trim().toLowerCase()))
    throw new Error(`"${text}" is not a colour that Rill reads, such as teal, #1a7f64 or hsl(160, 66%, 30%)`);
}

function isColour(text: string): boolean {
  if (/^#?([\da-f]{3,4}|[\da-f]{6}|[\da-f]{8})$/.test(text) || text === 'transparent') return true;
  const [, space, inside] = /^(rgb|hsl|hwb|hsv)a?\s*\((.*)\)$/s.exec(text) ?? [];
  if (inside === undefined)
    return Object.hasOwn(createRequire(import.meta.url)('color-name') as object, text);
  const values = inside.split(/[\s,/]+/).filter(Boolean);
  const fits = (value: string, index: number) => (index === 0 && space !== 'rgb' ? angle : share).test(value);
  return (values.length === 3 || values.length === 4) && values.every(fits);
}
