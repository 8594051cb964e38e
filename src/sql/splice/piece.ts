import type { Place } from '../../base/errors.ts';

/** A run of a template's output. The author's text is trusted; whatever derives from the caller is not. */
export interface Piece {
  readonly text: string;
  readonly origin: 'author' | 'caller';
  /** Where the template printed it. Asked only for a warning or a refusal. */
  readonly locate?: (() => Place) | undefined;
}

/** The pieces as they are, with nothing escaped. */
export function paste(pieces: readonly Piece[]): string {
  return pieces.reduce((text, piece) => text + piece.text, '');
}
