import { reportOf } from '../../base/differences/register.ts';
import { SluiceError } from '../../base/errors.ts';
import type { Observer } from '../../base/events.ts';
import type { Syntax } from '../syntax.ts';
import { tokenize } from '../tokens.ts';
import { bareFiller, type BareFiller } from './bare.ts';
import { draftTokens, isHole, pastedText, UnsafeValueError, type DraftToken, type Hole } from './draft.ts';
import { fillComment, fillQuoted } from './quoted.ts';
import { checkNested, nestedStatements } from './nested.ts';
import { paste, type Piece } from './piece.ts';

export { spliceData } from './data.ts';
export { paste, type Piece } from './piece.ts';

export interface SpliceOptions {
  /** Whether to paste values unescaped, as Rill does. The warnings are still given. */
  readonly raw?: boolean | undefined;
  /** Hears a warning wherever pasting would have been unsafe. */
  readonly observer?: Observer | undefined;
}

/**
 * Joins a template's output into SQL that has the shape its author gave it, whatever the caller's pieces
 * hold. Each is escaped for the place where it stands, or refused with a `request` error.
 */
export function spliceSql(
  pieces: readonly Piece[],
  syntax: Syntax,
  { raw, observer }: SpliceOptions = {},
): string {
  if (pieces.every((piece) => piece.origin === 'author')) return paste(pieces);
  const warned = new Set<string>();
  const warn = (hole: Hole | undefined): void => {
    if (!observer) return;
    const place = hole?.[0]?.locate?.();
    const key = JSON.stringify(place ?? null);
    if (warned.has(key)) return;
    warned.add(key);
    observer(reportOf('caller-value-pasted', place));
  };
  const refuse = (hole: Hole | undefined, reason: string): string => {
    warn(hole);
    if (raw) return paste(pieces);
    const message = `the value ${preview(hole ?? [])} would change the shape of the SQL: ${reason}`;
    throw new SluiceError('request', message, { place: hole?.[0]?.locate?.() });
  };

  const tokens = draftTokens(pieces, syntax);
  const nested = nestedStatements(tokens);
  const expected: { text: string; hole: Hole | undefined }[] = [];
  let fillBare: BareFiller | undefined;
  let hole: Hole | undefined;
  for (const [index, token] of tokens.entries()) {
    if (token.parts.length === 1) {
      expected.push({ text: token.text, hole });
      continue;
    }
    // Of several values in one token, a message blames one that holds a special character.
    const holes = token.parts.filter(isHole);
    hole = holes.find((suspect) => /['"`\\\n\r$*\]]/.test(paste(suspect))) ?? holes[0];
    let texts: string[];
    try {
      if (nested.has(token)) checkNested(token);
      texts = fillEnclosed(token, index, tokens, syntax) ?? (fillBare ??= bareFiller(tokens))(token, index);
    } catch (error) {
      if (error instanceof UnsafeValueError) return refuse(hole, error.message);
      throw error;
    }
    if (texts.join('') !== pastedText(token)) warn(hole);
    for (const text of texts) expected.push({ text, hole });
  }

  // As a last check, the statement with its values in must split into the same tokens as the draft.
  const sql = expected.map(({ text }) => text).join('');
  const actual = tokenize(sql, syntax);
  const strayed = expected.findIndex(
    ({ text }, at) => actual[at]?.text !== text || (actual[at].unclosed && !tokens.at(-1)?.unclosed),
  );
  if (strayed >= 0)
    return refuse((expected[strayed + 1] ?? expected[strayed])?.hole, 'it would join the text next to it');
  return raw ? paste(pieces) : sql;
}

/** Writes a string, quoted name or comment; undefined for any other token. */
function fillEnclosed(
  token: DraftToken,
  index: number,
  tokens: readonly DraftToken[],
  syntax: Syntax,
): string[] | undefined {
  if (pastedText(token).includes('\0'))
    throw new UnsafeValueError('a NUL character ends the statement on some engines');
  if (token.kind === 'comment') return [fillComment(token)];
  return token.kind === 'string' || token.kind === 'quoted_name'
    ? [fillQuoted(token, index, tokens, syntax)]
    : undefined;
}

function preview(hole: Hole): string {
  const text = paste(hole);
  return JSON.stringify(text.length > 60 ? `${text.slice(0, 60)}…` : text);
}
