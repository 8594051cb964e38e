import type { Place } from '../../base/errors.ts';

/** A run of a template's output. The author's text is trusted; whatever derives from the caller is not. */
export interface Piece {
  readonly text: string;
  readonly origin: 'author' | 'caller';
  /** Finds where the template printed the piece. It is called only for a warning or an error. */
  readonly locate?: (() => Place) | undefined;
}

/** Joins the pieces as they are, with nothing escaped. */
export function paste(pieces: readonly Piece[]): string {
  return pieces.reduce((text, piece) => text + piece.text, '');
}
