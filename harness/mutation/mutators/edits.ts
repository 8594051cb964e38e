import { oneLine, type BlockBranch, type TextRange } from '../../coverage/project/template-outline.ts';
import type { MutationKind } from '../report.ts';

/** Replaces a range of text. An empty range inserts. */
export interface TextEdit extends TextRange {
  readonly text: string;
}

/** One small change to a piece of SQL or a template. */
export interface SqlMutation {
  readonly kind: MutationKind;
  readonly summary: string;
  /** The edits are in order, and do not overlap. */
  readonly edits: readonly [TextEdit, ...TextEdit[]];
  /** The rows that would expose the change. It completes "The fixtures may lack …". */
  readonly missingRows?: string | undefined;
  /** For a template's condition: a test notices the change only if it took one of these branches before. */
  readonly exposedIn?: readonly Pick<BlockBranch, 'block' | 'outcome'>[];
}

export function applyEdits(text: string, edits: readonly TextEdit[]): string {
  return edits.reduceRight(
    (done, edit) => done.slice(0, edit.start) + edit.text + done.slice(edit.end),
    text,
  );
}

export function negated({ start, end }: TextRange, not: string): [TextEdit, TextEdit] {
  return [
    { start, end: start, text: `${not} (` },
    { start: end, end, text: ')' },
  ];
}

/** Deletes the blanks before the range too, so that no empty line is left behind. */
export function deletion(text: string, { start, end }: TextRange): TextEdit {
  const endsLine = /^[ \t\r]*(\n|$)/.test(text.slice(end));
  const before = text.slice(0, start);
  const kept = endsLine || !/\n[ \t]*$/.test(before) ? before.trimEnd() : before;
  // The blanks stay if a word or a quote follows, or it would join the text before.
  return { start: /^[\w'"]/.test(text.slice(end)) ? start : kept.length, end, text: '' };
}

const longestExcerpt = 48;

/** Quotes a piece of code for a summary. */
export function excerpt(text: string, range: TextRange): string {
  const line = oneLine(text, range);
  return `\`${line.length > longestExcerpt ? `${line.slice(0, longestExcerpt - 1).trimEnd()}…` : line}\``;
}
