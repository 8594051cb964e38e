import { SluiceError, type ErrorCode, type SourceText } from '../../base/errors.ts';

/** An error in a template or its data. It has an offset but no file, since parsed templates are shared. */
export class TemplateFailure extends Error {
  readonly kind: 'request' | 'limit';
  offset: number | undefined;
  code: ErrorCode | undefined;

  constructor(message: string, offset?: number, kind: 'request' | 'limit' = 'request') {
    super(message);
    this.kind = kind;
    this.offset = offset;
  }
}

export function fail(message: string, offset?: number): never {
  throw new TemplateFailure(message, offset);
}

/** Returns the result of `attempt`, or `fallback` if its input was bad. An exceeded limit is still thrown. */
export function orElse<T, F>(attempt: () => T, fallback: F): T | F {
  try {
    return attempt();
  } catch (error) {
    if (error instanceof TemplateFailure && error.kind === 'request') return fallback;
    throw error;
  }
}

/** Runs `work`, and reports a failure at its place in the user's file. */
export function within<T>(source: Pick<SourceText, 'placeAt'>, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof TemplateFailure)) throw error;
    throw new SluiceError(error.kind, `template: ${error.message}`, {
      code: error.code,
      place: source.placeAt(error.offset ?? 0),
    });
  }
}
