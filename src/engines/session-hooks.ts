import type { Row, RowStream } from '../base/values/result.ts';
import type { StatementOptions } from '../connectors/connection.ts';

/** Scripts that run before and after a query, in its session. */
export interface SessionHooks {
  readonly before: readonly string[];
  readonly after: readonly string[];
}

export const noHooks: SessionHooks = { before: [], after: [] };

interface StreamingSession {
  execute(script: string, options: StatementOptions): Promise<void>;
  stream(sql: string, options: StatementOptions): Promise<RowStream>;
}

/** Streams a query between its hooks, and ends the session when the rows end, fail or are abandoned. */
export async function streamInSession(
  session: StreamingSession,
  end: () => void | Promise<void>,
  sql: string,
  hooks: SessionHooks,
  options: StatementOptions,
): Promise<RowStream> {
  async function* thenHooks(batches: RowStream['batches']): AsyncGenerator<readonly Row[]> {
    try {
      yield* batches;
      for (const script of hooks.after) await session.execute(script, options);
    } finally {
      await end();
    }
  }
  try {
    for (const script of hooks.before) await session.execute(script, options);
    const { columns, batches } = await session.stream(sql, options);
    return { columns, batches: thenHooks(batches) };
  } catch (error) {
    await end();
    throw error;
  }
}
