import { paste, type Piece } from '../../sql/splice/piece.ts';
import { checkLimit } from './failure.ts';

/** A string of which some part came from the caller. That part may be empty: its place still matters. */
export class Traced {
  readonly pieces: readonly Piece[];
  readonly text: string;

  constructor(pieces: readonly Piece[]) {
    this.pieces = pieces;
    this.text = paste(pieces);
  }
}

/** Text that knows where it came from. A plain string is all the author's. */
export type Text = string | Traced;

export function isText(value: unknown): value is Text {
  return typeof value === 'string' || value instanceof Traced;
}

export function callerText(text: string): Traced {
  return new Traced([{ text, origin: 'caller' }]);
}

export function stringOf(text: Text): string {
  return typeof text === 'string' ? text : text.text;
}

export function piecesOf(text: Text): readonly Piece[] {
  return typeof text === 'string' ? [{ text, origin: 'author' }] : text.pieces;
}

function fromPieces(pieces: readonly Piece[]): Text {
  const merged: Piece[] = [];
  for (const piece of pieces) {
    const last = merged.at(-1);
    if (last?.origin === piece.origin)
      merged[merged.length - 1] = { origin: last.origin, text: last.text + piece.text };
    else if (piece.text !== '' || piece.origin === 'caller') merged.push(piece);
  }
  checkLimit('items', merged.length);
  return merged.some((piece) => piece.origin === 'caller') ? new Traced(merged) : (merged[0]?.text ?? '');
}

export function joinText(parts: readonly Text[], separator: Text = ''): Text {
  const between = stringOf(separator).length * (parts.length - 1);
  checkLimit(
    'characters',
    parts.reduce((length, part) => length + stringOf(part).length, between),
  );
  if (typeof separator === 'string' && parts.every((part) => typeof part === 'string'))
    return parts.join(separator);
  return fromPieces(
    parts.flatMap((part, at) => (at > 0 ? [...piecesOf(separator), ...piecesOf(part)] : piecesOf(part))),
  );
}

/** Changes each piece on its own, so `change` must not depend on neighbouring characters. */
export function mapText(text: Text, change: (part: string) => string): Text {
  if (typeof text === 'string') return change(text);
  return new Traced(text.pieces.map(({ text: part, origin }) => ({ text: change(part), origin })));
}

/** Gives `changed` the origins of `text`, position by position. If the length differs, all is the caller's. */
export function retrace(text: Text, changed: string): Text {
  if (typeof text === 'string') return changed;
  if (changed.length !== text.text.length) return callerText(changed);
  let at = 0;
  return mapText(text, (part) => changed.slice(at, (at += part.length)));
}

export type TextSpan = readonly [start: number, end: number];

/** Cuts out each span, with its origins. No span may start before an earlier one. */
export function cutText(text: Text, spans: readonly TextSpan[]): Text[] {
  if (typeof text === 'string') return spans.map(([start, end]) => text.slice(start, end));
  let [first, firstAt] = [0, 0];
  return spans.map(([start, end]) => {
    const kept: Piece[] = [];
    for (let index = first, at = firstAt; at <= end; index++) {
      const piece = text.pieces[index];
      if (!piece) break;
      const next = at + piece.text.length;
      if (next < start) [first, firstAt] = [index + 1, next];
      else kept.push({ origin: piece.origin, text: piece.text.slice(Math.max(start - at, 0), end - at) });
      at = next;
    }
    return fromPieces(kept);
  });
}

export function sliceText(text: Text, start: number, end = stringOf(text).length): Text {
  return cutText(text, [[start, end]])[0] ?? '';
}

/** Cuts out what lies before, between and after the spans. */
export function textAround(text: Text, spans: readonly TextSpan[]): Text[] {
  checkLimit('items', spans.length);
  const ends = [...spans.map(([start]) => start), stringOf(text).length];
  return cutText(
    text,
    ends.map((end, at) => [spans[at - 1]?.[1] ?? 0, end]),
  );
}

/** Where `sought` occurs. The empty string occurs around every character. */
export function occurrences(text: Text, sought: string): TextSpan[] {
  const whole = stringOf(text);
  const spans: TextSpan[] = [];
  for (let at = whole.indexOf(sought); at >= 0;) {
    checkLimit('items', spans.push([at, at + sought.length]));
    const next = at + (sought.length || ((whole.codePointAt(at) ?? 0) > 0xffff ? 2 : 1));
    at = next > whole.length ? -1 : whole.indexOf(sought, next);
  }
  return spans;
}

/** Replaces each `sought`. The replacement keeps its origin, so an author's escape is not escaped again. */
export function replaceText(text: Text, sought: string, replacement: Text): Text {
  return joinText(textAround(text, occurrences(text, sought)), replacement);
}

/** Replaces each match of a global pattern. A replacement that is a plain string counts as the author's. */
export function replacePattern(
  text: Text,
  pattern: RegExp,
  replace: (found: string, match: RegExpExecArray) => Text,
): Text {
  const matches = [...stringOf(text).matchAll(pattern)];
  const spans = matches.map((match): TextSpan => [match.index, match.index + match[0].length]);
  const kept = textAround(text, spans);
  return joinText(
    kept.flatMap((part, at) => (matches[at] ? [part, replace(matches[at][0], matches[at])] : [part])),
  );
}
