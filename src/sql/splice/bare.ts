import { isSignificant, type Token } from '../tokens.ts';
import { isHole, numeral, pasted, Refusal, type DraftToken } from './draft.ts';
import { paste } from './piece.ts';
import { clausesOf, endsOperand, isReserved, isWholeItem, type Clause } from './positions.ts';

/** Writes, in order, each token that holds a value outside quotes. It gives the tokens that the text must be read as. */
export type BareFiller = (token: DraftToken, index: number) => string[];

export function bareFiller(tokens: readonly DraftToken[]): BareFiller {
  const significant = tokens.filter(isSignificant);
  let at = 0;
  let clauses: Clause[] | undefined;

  return (token, index) => {
    const text = pasted(token);
    at = significant.indexOf(token, at);
    const clause = (): Clause | undefined => (clauses ??= clausesOf(significant))[at];
    if (isQuoted(tokens[index - 1]) || isQuoted(tokens[index + 1]))
      throw new Refusal('it stands just outside a quote');

    if (numeral.test(text)) {
      if (!/^[+-]/.test(text)) return [text];
      const previous = significant[at - 1];
      // Elsewhere a word may be one of an engine's many keywords, and not the end of an operand.
      if (endsOperand(previous) && (previous?.kind !== 'word' || clause() !== 'other'))
        throw new Refusal('its sign would be read as an operator');
      const joins = /[-~!@#%^&|?]$|^!=$/.test(tokens[index - 1]?.text ?? '');
      return [...(joins ? [' '] : []), text.charAt(0), text.slice(1)];
    }
    if (/^(?:true|false)$/i.test(text) || isNumberedName(token)) return [text];

    if (/^[\p{L}_][\p{L}\p{Nd}_]*$/u.test(text) && clause() !== 'other') {
      const isDirection =
        /^(?:asc|desc)$/i.test(text) && clause() === 'order' && endsOperand(significant[at - 1]);
      if (isDirection || (!isReserved(text) && isWholeItem(significant, at))) return [text];
    }
    throw new Refusal(
      'outside quotes it must be a number or a boolean, or a plain name that is an item of a select list, GROUP BY or ORDER BY',
    );
  };
}

function isQuoted(token: Token | undefined): boolean {
  return token?.kind === 'string' || token?.kind === 'quoted_name';
}

/** A name that the author starts, and to which the caller adds only digits: `events_2024`. */
function isNumberedName(token: DraftToken): boolean {
  return (
    /^[a-z_]\w*$/i.test(pasted(token)) &&
    token.parts.filter(isHole).every((hole) => /^\d*$/.test(paste(hole)))
  );
}
