// Keeps users' text from acting as a command to a terminal or to a CI system that reads the log.
import { escapeUnits } from './wording.ts';

/** Control characters other than tabs and line ends, and the marks that reverse the direction of a line. */
const controlPattern = /(?![\t\n]|\r\n)[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu;

/** The same, except for the escapes with which Sluice makes text bold, faint or coloured. */
const controlBesideColorPattern = new RegExp(
  `(?!\u001b\\[(?:[012]|22|3[12369])m)${controlPattern.source}`,
  'gu',
);

/**
 * One character of what a CI system would obey. GitHub reads `::name::` at the start of a line, and both
 * GitHub and Azure read `##[name]` or `##vso[name]` anywhere in one.
 */
export const logCommandPattern = /:(?<=^[^\S\n]*:)(?=:[^\n]*::)|(?<=#)#(?=(?:vso)?\[)/gm;

export function withoutControls(text: string): string {
  return text.replace(controlPattern, escapeUnits);
}

/** Escapes control characters and log commands. The escapes are JSON's, so printable JSON holds the same values. */
export function printable(text: string, { color = false } = {}): string {
  return text
    .replace(color ? controlBesideColorPattern : controlPattern, escapeUnits)
    .replace(logCommandPattern, escapeUnits);
}
