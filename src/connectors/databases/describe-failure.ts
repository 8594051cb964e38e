import { STATUS_CODES } from 'node:http';
import { messageOf } from '../../base/errors.ts';

/** Why a vendor's library failed, in the words that a model's default `retry` looks for. */
export function describeDatabaseFailure(error: unknown): string {
  const message = ownMessage(error);
  if (message.includes('ECONNREFUSED')) return `Connection refused (${message})`;
  return /ETIMEDOUT|timeout expired/.test(message) ? `Timeout (${message})` : message;
}

function ownMessage(error: unknown): string {
  // A host with several addresses fails with an error for each, and no message of its own.
  if (error instanceof AggregateError && !error.message) return error.errors.map(messageOf).join('; ');
  // AWS's SDK reports a gateway's error page as a fault in its JSON.
  const status = (error as { $response?: { statusCode?: number } }).$response?.statusCode;
  if (error instanceof SyntaxError && status) {
    return `it answered ${status} ${STATUS_CODES[status] ?? ''}, and not in JSON`;
  }
  return messageOf(error) || String((error as NodeJS.ErrnoException).code);
}
