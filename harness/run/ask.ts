import type { RuntimeEvent } from '../../src/base/index.ts';
import type { Request } from '../../src/index.ts';
import type { Outcome } from '../compare/index.ts';
import type { ProjectSession } from '../targets/target.ts';

/** Asks one question. A failure is an outcome like any other, and `events` fills as the answer is worked out. */
export async function ask(
  session: ProjectSession,
  request: Request,
  events: RuntimeEvent[],
): Promise<Outcome> {
  try {
    return { answer: await session.resolve({ ...request, observer: (event) => events.push(event) }) };
  } catch (error) {
    return { error: error instanceof Error ? error : new Error(String(error)) };
  }
}
