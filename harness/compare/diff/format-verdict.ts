import type { Verdict } from '../verdict.ts';
import { visible } from '../../text/wording.ts';
import { type DiffPainter, formatDiff } from './format-diff.ts';

export interface VerdictStyle {
  readonly color: boolean;
  /** Past this many characters, columns that do not differ are left out. Default: 120. */
  readonly width?: number | undefined;
}

/** The colours follow Vitest's own diffs: green for expected, and red for actual. */
const ansi = { faint: 2, strong: 1, expected: 32, actual: 31, mark: 33 } as const;

/** Draws a failure for a terminal, without its place. The signs and marks say all that the colours do. */
export function formatVerdict(verdict: Verdict, { color, width = 120 }: VerdictStyle): string {
  if (verdict.ok) return '';
  const paint: DiffPainter = (text, style) => (color ? `\u001b[${ansi[style]}m${text}\u001b[0m` : text);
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
