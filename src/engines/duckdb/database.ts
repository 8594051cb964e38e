import type { DuckDBInstance } from '@duckdb/node-api';
import { messageOf, SluiceError } from '../../base/errors.ts';
import { duckdbSyntax, quoteString } from '../../sql/syntax.ts';
import { Underway } from '../../base/async/abort.ts';
import { Slots } from '../../base/async/slots.ts';
import { splitStatements } from '../../connectors/statements.ts';
import { Session, type SessionContext } from './session.ts';
import { preparesForUrls } from './urls/secrets.ts';

const poolSize = 4;
const lastsOneSession = /^(SET\b(?!\s+GLOBAL)|USE\b|CREATE\s+(OR\s+REPLACE\s+)?TEMP(ORARY)?\s+(?!SECRET))/i;

/** A DuckDB instance and its sessions. */
export class Database {
  private readonly instance: DuckDBInstance;
  private readonly context: SessionContext;
  private readonly underway = new Underway();
  private readonly slots = new Slots(poolSize);
  private readonly open = new Set<Session>();
  private readonly idle: Session[] = [];
  private readonly sessionSetup: string[] = [];

  constructor(instance: DuckDBInstance, context: SessionContext) {
    this.instance = instance;
    this.context = context;
  }

  /** Applies Rill's settings, then the connector's own script. What lasts for one session is repeated in each. */
  async initialise(script: string): Promise<void> {
    const session = await this.connect();
    const searchPath = `SET file_search_path = ${quoteString(this.context.folder, duckdbSyntax)}`;
    await session.execute(
      `SET GLOBAL TimeZone = 'UTC'; SET GLOBAL old_implicit_casting = true; ${searchPath}`,
    );
    this.sessionSetup.push(searchPath);
    for (const { text } of splitStatements(script, duckdbSyntax)) {
      try {
        await session.execute(text);
        if (lastsOneSession.test(text)) this.sessionSetup.push(text);
      } catch (error) {
        // Preparing to reach outside is no fault in a test. Only a model that then does so fails.
        const isIsolated = error instanceof SluiceError && error.kind === 'unavailable';
        // URLs are read without the extensions, so they may be out of reach anywhere.
        if (!isIsolated && !(preparesForUrls(text) && /extension/i.test(messageOf(error)))) throw error;
      }
    }
    this.idle.push(session);
  }

  /** For work that leaves nothing in its session. */
  pooled<T>(task: (session: Session) => Promise<T>): Promise<T> {
    return this.slots.run(() => this.borrowed(task));
  }

  /** Like `pooled`, without waiting for a slot: for work that may itself wait on queries. */
  async borrowed<T>(task: (session: Session) => Promise<T>): Promise<T> {
    const session = await this.idleSession();
    try {
      const result = await task(session);
      this.idle.push(session);
      return result;
    } catch (error) {
      this.disconnect(session);
      throw error;
    }
  }

  /** For an author's statements, whose settings and temporary tables must reach nothing else. */
  async isolated<T>(task: (session: Session) => Promise<T>): Promise<T> {
    const session = await this.connect();
    try {
      return await task(session);
    } finally {
      this.disconnect(session);
    }
  }

  async connect(): Promise<Session> {
    const session = await this.underway.run(undefined, async () => {
      const connected = new Session(await this.instance.connect(), this.context, this.underway);
      this.open.add(connected);
      return connected;
    });
    for (const statement of this.sessionSetup) await session.execute(statement);
    await session.followClock();
    return session;
  }

  disconnect(session: Session): void {
    if (this.open.delete(session)) session.close();
  }

  async close(): Promise<void> {
    await this.underway.cancel();
    for (const session of this.open) this.disconnect(session);
    this.instance.closeSync();
  }

  private async idleSession(): Promise<Session> {
    const session = this.idle.pop();
    if (!session) return this.connect();
    if (await session.followClock()) return session;
    this.disconnect(session);
    return this.idleSession();
  }
}
