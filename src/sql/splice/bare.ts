import { isSignificant, type Token } from '../tokens.ts';
import { isHole, numeral, pastedText, UnsafeValueError, type DraftToken } from './draft.ts';
import { paste } from './piece.ts';
import { clausesOf, endsOperand, isReserved, isWholeItem, type ListClause } from './positions.ts';

/** Writes a token that holds a value outside quotes, as the tokens that it must be read as. Call it in order. */
export type BareFiller = (token: DraftToken, index: number) => string[];

export function bareFiller(tokens: readonly DraftToken[]): BareFiller {
  const significant = tokens.filter(isSignificant);
  let at = 0;
  let clauses: ListClause[] | undefined;

  return (token, index) => {
    const text = pastedText(token);
    at = significant.indexOf(token, at);
    const clause = (): ListClause | undefined => (clauses ??= clausesOf(significant))[at];
    if (isQuoted(tokens[index - 1]) || isQuoted(tokens[index + 1]))
      throw new UnsafeValueError('it stands just outside a quote');

    if (numeral.test(text)) {
      if (!/^[+-]/.test(text)) return [text];
      const previous = significant[at - 1];
      // Outside the lists that are tracked, a word may be one of an engine's many keywords, and so end no operand.
      if (endsOperand(previous) && (previous?.kind !== 'word' || clause() !== 'other'))
        throw new UnsafeValueError('its sign would be read as an operator');
      const joins = /[-~!@#%^&|?]$|^!=$/.test(tokens[index - 1]?.text ?? '');
      return [...(joins ? [' '] : []), text.charAt(0), text.slice(1)];
    }
    if (/^(?:true|false)$/i.test(text) || isNumberedName(token)) return [text];

    if (/^[\p{L}_][\p{L}\p{Nd}_]*$/u.test(text) && clause() !== 'other') {
      const isDirection =
        /^(?:asc|desc)$/i.test(text) && clause() === 'order' && endsOperand(significant[at - 1]);
      if (isDirection || (!isReserved(text) && isWholeItem(significant, at))) return [text];
    }
    throw new UnsafeValueError(
      'outside quotes it must be a number or a boolean, or a plain name that is an item of a select list, GROUP BY or ORDER BY',
    );
  };
}

function isQuoted(token: Token | undefined): boolean {
  return token?.kind === 'string' || token?.kind === 'quoted_name';
}

/** Whether the author starts the name and the caller adds only digits, as in `events_2024`. */
function isNumberedName(token: DraftToken): boolean {
  return (
    /^[a-z_]\w*$/i.test(pastedText(token)) &&
    token.parts.filter(isHole).every((hole) => /^\d*$/.test(paste(hole)))
  );
}
