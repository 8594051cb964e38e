import { quoteString, type Syntax } from '../syntax.ts';
import type { Token } from '../tokens.ts';
import { isHole, pastedText, UnsafeValueError, type DraftToken, type Hole } from './draft.ts';
import { paste } from './piece.ts';

function fill(token: DraftToken, write: (hole: Hole) => string): string {
  return token.parts.map((part) => (isHole(part) ? write(part) : part)).join('');
}

/** Writes the string or quoted name at `index` with its values escaped. */
export function fillQuoted(
  token: DraftToken,
  index: number,
  tokens: readonly DraftToken[],
  syntax: Syntax,
): string {
  if (token.unclosed) throw new UnsafeValueError('the quotes around it are never closed');
  if (token.text.startsWith('$')) return fillDollarQuoted(token, syntax);
  return fill(token, (hole) => escapeHole(hole, token.text.slice(-1), index, tokens, syntax));
}

/** Writes a value for the quoted token at `index`, which `close` ends. */
export function escapeHole(
  hole: Hole,
  close: string,
  index: number,
  tokens: readonly Token[],
  syntax: Syntax,
): string {
  const backslashes = readsBackslashes(index, tokens, syntax);
  const escapedClose = (syntax.doubledQuotes ? close : '\\') + close;

  const escape = (text: string): string => {
    const escaped = (backslashes ? text.replaceAll('\\', '\\\\') : text).replaceAll(close, escapedClose);
    // Flavours that cannot double a quote cannot break a line inside one either.
    return syntax.doubledQuotes ? escaped : escaped.replaceAll('\n', '\\n').replaceAll('\r', '\\r');
  };
  const respell = (escaped: string): string => {
    const understood = escaped.startsWith('\\') ? backslashes : syntax.doubledQuotes;
    return escaped.endsWith(close) && !understood ? escapedClose : escaped;
  };
  return hole.map(({ text, origin }) => (origin === 'caller' ? escape(text) : respell(text))).join('');
}

function readsBackslashes(index: number, tokens: readonly Token[], syntax: Syntax): boolean {
  if (tokens[index]?.kind === 'quoted_name') return syntax.backslash === 'strings_and_names';
  if (syntax.backslash !== 'prefixed') return syntax.backslash !== 'never';
  // A string on the line after an E'…' string continues it, and reads backslashes too.
  for (let at = index; ; at--) {
    const token = tokens[at];
    if (token?.kind === 'string' && /^e/i.test(token.text)) return true;
    if (token?.kind !== 'string' && token?.kind !== 'space' && token?.kind !== 'comment') return false;
  }
}

/** Dollar quotes have no escapes, so a value that would close them turns the string into an ordinary one. */
function fillDollarQuoted(token: DraftToken, syntax: Syntax): string {
  const tag = token.text.slice(0, token.text.indexOf('$', 1) + 1);
  const [first, last] = [token.parts[0], token.parts.at(-1)];
  if (
    typeof first !== 'string' ||
    typeof last !== 'string' ||
    !first.startsWith(tag) ||
    !last.endsWith(tag)
  ) {
    throw new UnsafeValueError('it would be part of a dollar quote');
  }
  const text = pastedText(token);
  const bodyEnd = text.length - tag.length;
  return text.indexOf(tag, tag.length) === bodyEnd
    ? text
    : quoteString(text.slice(tag.length, bodyEnd), syntax);
}

const executable = /^\/\*(?:[MT]?!|\+)/;

/** Writes a comment, with spaces for whatever in a value could end it. */
export function fillComment(token: DraftToken): string {
  if (executable.test(token.text))
    throw new UnsafeValueError('some engines run what is in this kind of comment');
  if (token.text.startsWith('/*')) {
    const comment = fill(token, (hole) => paste(hole).replace(/\*(?=\/)|(?<=\/)\*/g, ' '));
    return executable.test(comment) ? `/* ${comment.slice(2)}` : comment;
  }
  if (/\r./.test(token.text)) throw new UnsafeValueError('engines disagree on where this comment ends');
  return fill(token, (hole) => paste(hole).replace(/[\n\r]/g, ' '));
}
