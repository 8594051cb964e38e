import { printSelect } from '../../sql/print.ts';
import type { Select } from '../../sql/tree.ts';
import type { Result, RowStream } from '../../base/values/result.ts';
import type { MetricsContext } from '../context.ts';

export function runSelect(context: MetricsContext, select: Select, maxRows?: number): Promise<Result> {
  const { connection, observer, signal } = context;
  return connection.query(printSelect(select, connection.dialect), { observer, signal, maxRows });
}

export function streamSelect(context: MetricsContext, select: Select): Promise<RowStream> {
  const { connection, observer, signal } = context;
  return connection.stream(printSelect(select, connection.dialect), { observer, signal });
}
