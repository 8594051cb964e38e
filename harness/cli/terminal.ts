import colors, { disableDefaultColors } from 'tinyrainbow';
import type { Style } from '../run/describe.ts';
import { printable } from '../text/printable.ts';

let color = false;

/** Turns colour off unless the output is a terminal or FORCE_COLOR is set, and returns the style in use. */
export function setUpTerminal(): Style {
  const { isTTY, columns } = process.stdout;
  color = colors.isColorSupported && (isTTY || !['0', '', undefined].includes(process.env.FORCE_COLOR));
  if (!color) disableDefaultColors();
  return { color, width: isTTY ? Math.max(columns - 2, 60) : undefined };
}

/** Prints lines for people. Whatever may hold a user's text goes through here, so that it stays text. */
export function print(text: string, stream: NodeJS.WritableStream = process.stdout): void {
  stream.write(`${printable(text, { color })}\n`);
}
