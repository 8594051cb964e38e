import { inSpan } from '../base/tracing.ts';
import type { StatementOptions } from './connection.ts';
import type { DriverContext } from './driver.ts';

/** Runs a statement, and reports its text, without secrets, to the observer and to the trace. */
export function reported<T>(
  driver: string,
  { name, redaction }: Pick<DriverContext, 'name' | 'redaction'>,
  statement: string,
  { observer }: StatementOptions,
  run: () => Promise<T>,
): Promise<T> {
  const sql = redaction.apply(statement);
  observer?.({ type: 'statement', connector: name, sql });
  return inSpan('sluice.statement', { 'db.system.name': driver, 'db.query.text': sql }, async () => run());
}
