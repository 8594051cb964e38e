import type { ClickHouseError } from '@clickhouse/client';
import { messageOf, SluiceError, type ErrorCode } from '../../base/errors.ts';
import type { DriverContext } from '../../connectors/driver.ts';
import { restoreClockCalls } from './statements/clock.ts';

const loginFailures = [
  'AUTHENTICATION_FAILED',
  'REQUIRED_PASSWORD',
  'UNKNOWN_USER',
  'IP_ADDRESS_NOT_ALLOWED',
];

export function clickhouseError(
  error: unknown,
  { name, redaction }: Pick<DriverContext, 'name' | 'redaction'>,
): SluiceError {
  if (error instanceof SluiceError) return error;
  const message = redaction.apply(restoreClockCalls(describeError(error))).trim();
  // chdb brings its own copy of the client's error class.
  const type =
    error instanceof Error && 'type' in error
      ? (error as ClickHouseError).type
      : /\(([A-Z_]+)\)/.exec(message)?.[1];
  if (type === 'TIMEOUT_EXCEEDED') return new SluiceError('aborted', message);
  if (type === 'SESSION_NOT_FOUND') {
    const cause = "it expired, or a load balancer chose another node, so a hook's temporary tables are gone";
    return new SluiceError('unavailable', `ClickHouse lost the session of the connector "${name}": ${cause}`);
  }
  if (type !== undefined && !loginFailures.includes(type))
    return new SluiceError('query', message, { code: errorCodeOf(message) });
  return new SluiceError('unavailable', `cannot reach ClickHouse for the connector "${name}": ${message}`);
}

function errorCodeOf(message: string): ErrorCode | undefined {
  if (/does not exist|doesn't exist|no such file|cannot (open|stat)|UNKNOWN_TABLE/i.test(message))
    return 'missing_data';
  return /Cannot (parse|convert)/i.test(message) ? 'bad_value' : undefined;
}

/** Words a network error as Rill's client does, because a model's `retry` patterns are written for that. */
function describeError(error: unknown): string {
  if (error instanceof AggregateError) return describeError(error.errors[0]);
  return messageOf(error)
    .replace(/^connect ECONNREFUSED/, 'Connection refused at')
    .replace(/^connect ETIMEDOUT/, 'Timeout connecting to')
    .replace(/\. Expected one of: [^]*/, '');
}
