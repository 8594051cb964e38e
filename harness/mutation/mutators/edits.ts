import { oneLine } from '../../coverage/project/template-outline.ts';
import type { BlockBranch, TextRange, TemplateOutline } from '../../coverage/project/template-outline.ts';
import type { MutationKind } from '../report.ts';
import type { Splice } from '../../golden/yaml/spans.ts';
import { isKeyword, skipBrackets, type Token } from '../../../src/index.ts';

export interface SqlMutation {
  readonly kind: MutationKind;
  readonly summary: string;
  /** The edits are in order, and do not overlap. */
  readonly edits: readonly [Splice, ...Splice[]];
  /** The rows that would expose the change. It completes "The fixtures may lack …". */
  readonly missingRows?: string | undefined;
  /** For a template's condition: a test notices the change only if it took one of these branches before. */
  readonly exposedIn?: readonly Pick<BlockBranch, 'block' | 'outcome'>[];
}

export function negated({ start, end }: TextRange, not: string): [Splice, Splice] {
  return [
    { start, end: start, text: `${not} (` },
    { start: end, end, text: ')' },
  ];
}

/** Deletes the blanks before the range too, so that no empty line is left behind. */
export function deletion(text: string, { start, end }: TextRange): Splice {
  const endsLine = /^[ \t\r]*(\n|$)/.test(text.slice(end));
  const before = text.slice(0, start);
  const kept = endsLine || !/\n[ \t]*$/.test(before) ? before.trimEnd() : before;
  // The blanks stay if a word or a quote follows, or it would join the text before.
  return { start: /^[\w'"]/.test(text.slice(end)) ? start : kept.length, end, text: '' };
}

const longestExcerpt = 48;

export function excerpt(text: string, range: TextRange): string {
  const line = oneLine(text, range);
  return `\`${line.length > longestExcerpt ? `${line.slice(0, longestExcerpt - 1).trimEnd()}…` : line}\``;
}

/** A piece of templated SQL. The tokens come from the outline's `sql`, so their offsets also fit `text`. */
export interface TemplatedSql {
  readonly text: string;
  readonly outline: TemplateOutline;
  readonly tokens: readonly Token[];
}

export function endOf({ offset, text }: Token): number {
  return offset + text.length;
}

/** The index after the token, or after the brackets or the `CASE … END` that it opens. */
export function skipGroup(tokens: readonly Token[], index: number): number {
  if (!isKeyword(tokens[index], 'CASE')) return skipBrackets(tokens, index);
  let at = index + 1;
  while (at < tokens.length && !isKeyword(tokens[at], 'END')) at = skipGroup(tokens, at);
  return at + 1;
}
