import { formatDiff, type Paint } from './format-diff.ts';
import type { Verdict } from '../verdict.ts';
import { visible } from '../../text/wording.ts';

export interface FormatOptions {
  readonly color: boolean;
  /** Past this many characters, columns that do not differ are left out. Default: 120. */
  readonly width?: number | undefined;
}

/** As Vitest colours its own diffs: green for expected, red for actual. */
const ANSI = { faint: 2, strong: 1, expected: 32, actual: 31, mark: 33 } as const;

/** A failure for a terminal, less its place. Colour adds nothing that the signs and marks do not say. */
export function formatVerdict(verdict: Verdict, { color, width = 120 }: FormatOptions): string {
  if (verdict.ok) return '';
  const paint: Paint = (text, style) => (color ? `\u001b[${ANSI[style]}m${text}\u001b[0m` : text);
  const notes = verdict.notes
    .flatMap((note) => note.split(/\r?\n/))
    .map((line) => visible(line.replaceAll('\t', '  ')));
  const blocks = [
    [visible(verdict.summary)],
    notes,
    verdict.diff ? formatDiff(verdict.diff, width, paint) : [],
  ];
  return blocks
    .filter((lines) => lines.length > 0)
    .map((lines) => lines.join('\n'))
    .join('\n\n');
}
