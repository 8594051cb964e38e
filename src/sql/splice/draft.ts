import type { Syntax } from '../syntax.ts';
import { tokenize, type Token } from '../tokens.ts';
import { paste, type Piece } from './piece.ts';

/** A caller's value: a run of the caller's pieces, and any escaped quotes that the author put among them. */
export type Hole = readonly Piece[];

/** A token of the statement as the author shaped it. `parts` is its text, with the holes in their places. */
export interface DraftToken extends Token {
  readonly parts: readonly (string | Hole)[];
}

/** Says why a caller's value cannot stand where the template puts it. */
export class UnsafeValueError extends Error {}

export const numeral = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;
const escapedQuote = /^(?:(['"`])\1|\\['"`])$/;

export function isHole(part: string | Hole): part is Hole {
  return typeof part !== 'string';
}

/** The token as Rill would write it, with nothing escaped. */
export function pastedText({ parts }: DraftToken): string {
  return parts.map((part) => (isHole(part) ? paste(part) : part)).join('');
}

/** Reads the statement with one harmless character in each hole, so no value has a say in how it is read. */
export function draftTokens(pieces: readonly Piece[], syntax: Syntax): DraftToken[] {
  const holes: { at: number; hole: Hole }[] = [];
  let skeleton = '';
  for (const part of gatherHoles(pieces)) {
    if (isHole(part)) {
      holes.push({ at: skeleton.length, hole: part });
      skeleton += numeral.test(paste(part)) ? '0' : 'z';
    } else skeleton += part;
  }

  let next = 0;
  return readSkeleton(skeleton, syntax).map((token) => {
    const end = token.offset + token.text.length;
    if ((holes[next]?.at ?? end) >= end) return token;
    const parts: (string | Hole)[] = [];
    let from = token.offset;
    for (let found = holes[next]; found && found.at < end; found = holes[++next]) {
      parts.push(skeleton.slice(from, found.at), found.hole);
      from = found.at + 1;
    }
    parts.push(skeleton.slice(from, end));
    return { ...token, parts };
  });
}

const skeletons = new WeakMap<Syntax, Map<string, readonly DraftToken[]>>();

/** A template gives the same few skeletons request after request, so short ones are remembered. */
function readSkeleton(skeleton: string, syntax: Syntax): readonly DraftToken[] {
  const known = skeletons.get(syntax) ?? new Map<string, readonly DraftToken[]>();
  const tokens =
    known.get(skeleton) ?? tokenize(skeleton, syntax).map((token) => ({ parts: [token.text], ...token }));
  if (known.size >= 200) known.clear();
  if (skeleton.length <= 4000) skeletons.set(syntax, known.set(skeleton, tokens));
  return tokens;
}

/** Splits a template's output into the author's texts and the holes between them. */
export function gatherHoles(pieces: readonly Piece[]): (string | Hole)[] {
  const parts: (string | Piece[])[] = [];
  const written = pieces.filter((piece) => piece.origin === 'caller' || piece.text !== '');
  for (const [at, piece] of written.entries()) {
    const open = parts.at(-1);
    const inValue =
      Array.isArray(open) && written[at + 1]?.origin === 'caller' && escapedQuote.test(piece.text);
    if (piece.origin === 'author' && !inValue) parts.push(piece.text);
    else if (Array.isArray(open)) open.push(piece);
    else parts.push([piece]);
  }
  return parts;
}
