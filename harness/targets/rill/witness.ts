import type { Request } from '../../../src/index.ts';
import type { Outcome } from '../../compare/index.ts';
import type { ProjectSession, SessionSetup, Target } from '../target.ts';

type Action = (session: ProjectSession) => Promise<unknown>;

/**
 * The built-in runtime beside a Rill. It tells what Rill's routes do not, such as the order that a query
 * promises, and never supplies a row. It opens only when first asked, and then catches up with the test's steps.
 */
export class Witness {
  readonly #open: () => Promise<ProjectSession>;
  #session: Promise<ProjectSession> | undefined;
  readonly #backlog: Action[] = [];

  constructor(builtin: Target, setup: SessionSetup) {
    this.#open = () => builtin.open(setup);
  }

  /** Notes something that Rill's project went through. If it fails here, the next answer shows that. */
  follow(action: Action): void {
    this.#backlog.push(action);
  }

  async ask(request: Request): Promise<Outcome> {
    try {
      return { answer: await (await this.#caughtUp()).resolve({ ...request, crossCheck: false }) };
    } catch (error) {
      return { error: error as Error };
    }
  }

  /** Runs a model this many times, and gives the first error. */
  async build(model: string, runs: number): Promise<Error | undefined> {
    try {
      const session = await this.#caughtUp();
      for (let run = 0; run < runs; run++) await session.refresh({ models: [model] });
      return undefined;
    } catch (error) {
      return error as Error;
    }
  }

  async close(): Promise<void> {
    await (await this.#session?.catch(() => undefined))?.close();
  }

  async #caughtUp(): Promise<ProjectSession> {
    const session = await (this.#session ??= this.#open());
    for (const action of this.#backlog.splice(0)) await action(session).catch(() => {});
    return session;
  }
}
