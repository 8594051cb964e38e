import type { DuckDBInstance } from '@duckdb/node-api';
import pLimit from 'p-limit';
import { messageOf, SluiceError } from '../../base/errors.ts';
import { duckdbSyntax, quoteString } from '../../sql/syntax.ts';
import { Underway } from '../../base/async/abort.ts';
import { splitStatements } from '../../connectors/statements.ts';
import { DuckDbSession, type DuckDbContext } from './session.ts';
import { preparesForUrls } from './urls/secrets.ts';

const poolSize = 4;
const lastsOneSession = /^(SET\b(?!\s+GLOBAL)|USE\b|CREATE\s+(OR\s+REPLACE\s+)?TEMP(ORARY)?\s+(?!SECRET))/i;

export class DuckDbDatabase {
  readonly #instance: DuckDBInstance;
  readonly #context: DuckDbContext;
  readonly #underway = new Underway();
  readonly #limit = pLimit(poolSize);
  readonly #open = new Set<DuckDbSession>();
  readonly #idle: DuckDbSession[] = [];
  readonly #sessionSetup: string[] = [];

  constructor(instance: DuckDBInstance, context: DuckDbContext) {
    this.#instance = instance;
    this.#context = context;
  }

  /** Applies Rill's settings, then the connector's own script. What lasts for one session is repeated in each. */
  async initialise(script: string): Promise<void> {
    const session = await this.connect();
    const searchPath = `SET file_search_path = ${quoteString(this.#context.folder, duckdbSyntax)}`;
    await session.execute(
      `SET GLOBAL TimeZone = 'UTC'; SET GLOBAL old_implicit_casting = true; ${searchPath}`,
    );
    this.#sessionSetup.push(searchPath);
    for (const { text } of splitStatements(script, duckdbSyntax)) {
      try {
        await session.execute(text);
        if (lastsOneSession.test(text)) this.#sessionSetup.push(text);
      } catch (error) {
        // In a test, a statement that only prepares to reach outside may fail. A model that reaches out fails later.
        const isIsolated = error instanceof SluiceError && error.kind === 'unavailable';
        // Sluice reads URLs without DuckDB's extensions, so a missing one is harmless outside tests too.
        if (!isIsolated && !(preparesForUrls(text) && /extension/i.test(messageOf(error)))) throw error;
      }
    }
    this.#idle.push(session);
  }

  /** Runs a task in a shared session, so the task must leave nothing behind in it. */
  pooled<T>(task: (session: DuckDbSession) => Promise<T>): Promise<T> {
    return this.#limit(() => this.borrowed(task));
  }

  /** Like `pooled`, but never waits for a free session, because the task may itself wait on pooled queries. */
  async borrowed<T>(task: (session: DuckDbSession) => Promise<T>): Promise<T> {
    const session = await this.#idleSession();
    try {
      const result = await task(session);
      this.#idle.push(session);
      return result;
    } catch (error) {
      this.disconnect(session);
      throw error;
    }
  }

  /** Runs an author's statements in a session of their own, so that settings and temporary tables end with it. */
  async isolated<T>(task: (session: DuckDbSession) => Promise<T>): Promise<T> {
    const session = await this.connect();
    try {
      return await task(session);
    } finally {
      this.disconnect(session);
    }
  }

  async connect(): Promise<DuckDbSession> {
    const session = await this.#underway.run(undefined, async () => {
      const connected = new DuckDbSession(await this.#instance.connect(), this.#context, this.#underway);
      this.#open.add(connected);
      return connected;
    });
    for (const statement of this.#sessionSetup) await session.execute(statement);
    await session.followClock();
    return session;
  }

  disconnect(session: DuckDbSession): void {
    if (this.#open.delete(session)) session.close();
  }

  async close(): Promise<void> {
    await this.#underway.cancel();
    for (const session of this.#open) this.disconnect(session);
    this.#instance.closeSync();
  }

  async #idleSession(): Promise<DuckDbSession> {
    const session = this.#idle.pop();
    if (!session) return this.connect();
    if (await session.followClock()) return session;
    this.disconnect(session);
    return this.#idleSession();
  }
}
