import { isKeyword, type Token } from '../../../src/index.ts';
import type { Outline } from '../../coverage/project/outline.ts';

/** A piece of templated SQL. The tokens are the outline's, and lie where they do in the text. */
export interface Sql {
  readonly text: string;
  readonly outline: Outline;
  readonly tokens: readonly Token[];
}

export function endOf({ offset, text }: Token): number {
  return offset + text.length;
}

function opensGroup(token: Token | undefined): boolean {
  return (token?.kind === 'symbol' && '([{'.includes(token.text)) || isKeyword(token, 'CASE');
}

export function closesBracket(token: Token | undefined): boolean {
  return token?.kind === 'symbol' && ')]}'.includes(token.text);
}

/** The index after the token, or after the brackets or the CASE that it opens. */
export function skipGroup(tokens: readonly Token[], index: number): number {
  if (!opensGroup(tokens[index])) return index + 1;
  const isCase = tokens[index]?.kind === 'word';
  let at = index + 1;
  while (at < tokens.length && !(isCase ? isKeyword(tokens[at], 'END') : closesBracket(tokens[at])))
    at = skipGroup(tokens, at);
  return at + 1;
}
