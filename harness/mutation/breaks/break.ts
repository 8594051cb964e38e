import type { Span } from '../../coverage/project/outline.ts';
import type { MutationKind } from '../report.ts';

export interface Edit extends Span {
  readonly text: string;
}

/** One small change to a piece of SQL or a template. */
export interface Break {
  readonly kind: MutationKind;
  readonly summary: string;
  /** In order, and apart. */
  readonly edits: readonly [Edit, ...Edit[]];
  /** What the fixtures lack, if the change makes no difference to any answer. */
  readonly needs?: string | undefined;
}

export function applyEdits(text: string, edits: readonly Edit[]): string {
  return edits.reduceRight(
    (done, edit) => done.slice(0, edit.start) + edit.text + done.slice(edit.end),
    text,
  );
}

export function negated({ start, end }: Span, not: string): [Edit, Edit] {
  return [
    { start, end: start, text: `${not} (` },
    { start: end, end, text: ')' },
  ];
}

/** Takes the blanks before the span too, so that a line with nothing else on it goes whole. */
export function deletion(text: string, { start, end }: Span): Edit {
  const endsLine = /^[ \t\r]*(\n|$)/.test(text.slice(end));
  const before = text.slice(0, start);
  const kept = endsLine || !/\n[ \t]*$/.test(before) ? before.trimEnd() : before;
  // What follows must not run into what went before.
  return { start: /^[\w'"]/.test(text.slice(end)) ? start : kept.length, end, text: '' };
}

const longestExcerpt = 48;

export function excerpt(text: string, { start, end }: Span): string {
  const line = text.slice(start, end).replace(/\s+/g, ' ');
  return `\`${line.length > longestExcerpt ? `${line.slice(0, longestExcerpt - 1).trimEnd()}…` : line}\``;
}
