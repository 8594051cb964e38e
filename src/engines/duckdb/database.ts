import type { DuckDBInstance } from '@duckdb/node-api';
import pLimit from 'p-limit';
import { messageOf, SluiceError } from '../../base/errors.ts';
import { duckdbSyntax } from '../../sql/syntax.ts';
import { Underway } from '../../base/async/abort.ts';
import { splitStatements, type Statement } from '../../connectors/statements.ts';
import { isInFolder } from '../../connectors/sandbox.ts';
import { attachmentIn, emptyAttachment, hasFixtures } from './statements/attachments.ts';
import { DuckDbSession, type DuckDbContext } from './session.ts';
import { preparesForUrls } from './urls/secrets.ts';

const poolSize = 4;
/** `old_implicit_casting` is global unless it says otherwise, and repeating it would undo Rill's value. */
const lastsOneSession =
  /^(SET\b(?!\s+(GLOBAL|old_implicit_casting))|USE\b|CREATE\s+(OR\s+REPLACE\s+)?TEMP(ORARY)?\s+(?!SECRET))/i;

/** DuckDB's words for an ATTACH that would fail even where its database can be reached. */
const wrongAnywhere = /^Parser Error|Unrecognized option for attach/;

export class DuckDbDatabase {
  /** What a test left out of the connector's scripts, and no fixture makes up for. */
  readonly warnings: string[] = [];
  readonly #instance: DuckDBInstance;
  readonly #context: DuckDbContext;
  readonly #underway = new Underway();
  readonly #limit = pLimit(poolSize);
  readonly #open = new Set<DuckDbSession>();
  readonly #idle: DuckDbSession[] = [];
  readonly #sessionSetup: Statement[] = [];

  constructor(instance: DuckDBInstance, context: DuckDbContext) {
    this.#instance = instance;
    this.#context = context;
  }

  /** Runs a script that prepares the database. What lasts for one session is repeated in each. */
  async initialise(script: string): Promise<void> {
    const session = this.#idle.pop() ?? (await this.connect());
    for (const statement of splitStatements(script, duckdbSyntax)) {
      const { text } = statement;
      try {
        await session.executeAsWritten(statement);
        if (lastsOneSession.test(text)) this.#sessionSetup.push(statement);
      } catch (error) {
        const empty = this.#standInFor(text, error);
        if (empty !== undefined) {
          await session.executeAsWritten({ ...statement, text: empty });
          continue;
        }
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
    for (const statement of this.#sessionSetup) await session.executeAsWritten(statement);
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

  /** A test goes on with an empty database where it cannot attach one that has fixtures or is outside its folder. */
  #standInFor(statement: string, error: unknown): string | undefined {
    const { name, sandbox, isolated, folder } = this.#context;
    const attachment = attachmentIn(statement);
    if (!sandbox || !isolated || !attachment || wrongAnywhere.test(messageOf(error))) return undefined;
    if (hasFixtures(attachment, Object.keys(sandbox.fixtures ?? {}))) return emptyAttachment(attachment);
    const isOutOfReach = error instanceof SluiceError && error.kind === 'unavailable';
    if (!isOutOfReach && isInFolder(folder, attachment.path)) return undefined;
    const { alias } = attachment;
    this.warnings.push(
      `a test cannot attach the database "${alias}" of the connector "${name}", so it is empty, and a wrong path or address would go unnoticed; a fixture such as "${alias}.main.orders" can stand in for each of its tables`,
    );
    return emptyAttachment(attachment);
  }

  async #idleSession(): Promise<DuckDbSession> {
    const session = this.#idle.pop();
    if (!session) return this.connect();
    if (await session.followClock()) return session;
    this.disconnect(session);
    return this.#idleSession();
  }
}
