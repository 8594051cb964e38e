import type { RuntimeEvent } from '../../src/base/index.ts';
import type { Request } from '../../src/index.ts';
import type { Expectation, Outcome } from '../compare/index.ts';
import type { ProjectSession } from '../targets/target.ts';

/** Asks one question. A failure is an outcome like any other, and `events` fills as the answer is worked out. */
export async function ask(
  session: ProjectSession,
  request: Request,
  events: RuntimeEvent[],
  expectation?: Expectation,
): Promise<Outcome> {
  try {
    return {
      answer: await session.resolve({ ...request, observer: (event) => events.push(event) }, expectation),
    };
  } catch (error) {
    return { error: error instanceof Error ? error : new Error(String(error)) };
  }
}
