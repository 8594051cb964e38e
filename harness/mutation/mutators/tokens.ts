import { isKeyword, skipBrackets, type Token } from '../../../src/index.ts';
import type { TemplateOutline } from '../../coverage/project/template-outline.ts';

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
