import { SluiceError } from '../../src/base/index.ts';

/** A target's refusal, with the words in which the built-in runtime refuses the same request in the same way. */
export class RewordedError extends SluiceError {
  readonly builtinMessage: string;

  constructor({ kind, message, place }: SluiceError, builtinMessage: string) {
    super(kind, message, { place });
    this.builtinMessage = builtinMessage;
  }
}

/** The messages that an expected error may be found in, the built-in runtime's first. */
export function wordingsOf(error: Error): string[] {
  return error instanceof RewordedError ? [error.builtinMessage, error.message] : [error.message];
}
