import colors, { disableDefaultColors } from 'tinyrainbow';
import type { Settings } from '../vitest/settings.ts';

/** Turns colour off unless the output is a terminal or FORCE_COLOR is set, and returns the style in use. */
export function setUpTerminal(): Settings['terminal'] {
  const { isTTY, columns } = process.stdout;
  const color = colors.isColorSupported && (isTTY || !['0', '', undefined].includes(process.env.FORCE_COLOR));
  if (!color) disableDefaultColors();
  return { color, width: isTTY ? Math.max(columns - 2, 60) : undefined };
}
