import { SluiceError, type ErrorDetails } from '../base/errors.ts';

/** Data that Sluice cannot or may not fetch. In a test, a fixture can stand in for it. */
export class OutOfReachError extends SluiceError {
  constructor(message: string, details?: ErrorDetails) {
    super('unavailable', message, details);
  }
}

export function outsideError(connector: string, what: string): SluiceError {
  return new OutOfReachError(
    `${what} is outside this machine, where a test goes only with \`live: [${connector}]\``,
  );
}
