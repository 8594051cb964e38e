import { createHash } from 'node:crypto';
import { appendFileSync, existsSync, mkdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { ask } from '../../harness/run/ask.ts';
import { UnsupportedError, type ProjectSession, type Target } from '../../harness/targets/target.ts';
import { SluiceError, toJson } from '../../src/base/index.ts';
import { nowhere, setupOf, type RillAnswer } from './judge.ts';
import type { Project, Question } from './round.ts';

/** This tells the target that neither the words of a refusal nor the promised order need be found out. */
const anyOutcome = { place: nowhere, errorMatches: /./, ordered: false };

/** Rill's answers on one project. Rill starts only for a question that the cache folder lacks. It must be closed. */
export class Oracle {
  readonly #open: () => Promise<ProjectSession>;
  readonly #path: string | undefined;
  readonly #known = new Map<string, RillAnswer>();
  #session: Promise<ProjectSession> | undefined;

  constructor(rill: Target, project: Project, questions: readonly Question[], cache: string | undefined) {
    this.#open = async () => rill.open({ ...(await setupOf(project)), requests: questions });
    this.#path = cache && join(cache, `${digest(project)}.jsonl`);
    if (this.#path === undefined) return;
    mkdirSync(dirname(this.#path), { recursive: true });
    const lines = existsSync(this.#path) ? readFileSync(this.#path, 'utf8').trim().split('\n') : [];
    for (const line of lines) this.#known.set(...(JSON.parse(line) as [string, RillAnswer]));
  }

  async answer(question: Question): Promise<RillAnswer> {
    const key = digest(question);
    const known = this.#known.get(key);
    if (known) return known;
    const answer = await this.#ask(question);
    this.#known.set(key, answer);
    // A skip may be this machine's fault, so it is not kept for the next run.
    if (this.#path !== undefined && !('skipped' in answer))
      appendFileSync(this.#path, `${JSON.stringify([key, answer])}\n`);
    return answer;
  }

  async close(): Promise<void> {
    const session = await this.#session;
    this.#session = undefined;
    await session?.close();
  }

  async #ask(question: Question, isRetry = false): Promise<RillAnswer> {
    const outcome = await ask(await (this.#session ??= this.#open()), question, [], anyOutcome);
    if ('answer' in outcome) {
      const { columns, rows } = outcome.answer;
      return { columns: columns.map(({ name }) => name), rows: JSON.parse(toJson(rows)) as unknown[][] };
    }
    const { error } = outcome;
    if (error instanceof UnsupportedError) return { skipped: error.message };
    if (!(error instanceof SluiceError)) throw error;
    // A question that breaks Rill or its DuckDB must not spoil the answers to the next ones.
    if (
      error.kind === 'unavailable' ||
      /\b(FATAL|INTERNAL) Error|transaction is aborted/.test(error.message)
    ) {
      await this.close();
      if (!isRetry) return this.#ask(question, true);
      await this.#checkThatRillStarts();
    }
    return { refused: error.message.slice(0, 400) };
  }

  /** A Rill that cannot run at all has refused nothing, so that ends the run. */
  async #checkThatRillStarts(): Promise<void> {
    const session = await (this.#session ??= this.#open());
    await session.resolve({ resolver: 'sql', properties: { sql: 'SELECT 1' }, claims: { skipChecks: true } });
  }
}

function digest(value: object): string {
  return createHash('sha256').update(JSON.stringify(value)).digest('base64url').slice(0, 16);
}
