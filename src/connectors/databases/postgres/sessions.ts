import pg from 'pg';
import { messageOf } from '../../../base/errors.ts';
import { postgresSyntax } from '../../../sql/outside-syntaxes.ts';
import { quoteString } from '../../../sql/syntax.ts';
import { untilAborted } from '../../../base/async/abort.ts';
import type { PostgresConfig } from './config.ts';

export interface PostgresSession {
  readonly client: pg.ClientBase;
  /** The OIDs of the arrays of enums and of other types of text. */
  readonly textArrays: ReadonlySet<number>;
  /** Waits for the server. If that fails or is cancelled, the connection is not used again. */
  wait<T>(work: Promise<T>): Promise<T>;
  /** @param tidy what must be done before the transaction can be rolled back */
  end(tidy?: () => Promise<void>): Promise<void>;
}

const ignore = (): void => {};

export class PostgresSessions {
  readonly #config: PostgresConfig;
  readonly #pool: pg.Pool;
  #clientConfig: pg.ClientConfig;
  #textArrays: ReadonlySet<number> | undefined;

  constructor(config: PostgresConfig) {
    this.#config = config;
    this.#clientConfig = config.client;
    const current = (): pg.ClientConfig => this.#clientConfig;
    // Given to the pool itself, the time limit on connecting would also end the wait for a free connection.
    class Client extends pg.Client {
      constructor() {
        super(current());
        this.on('error', ignore);
      }
    }
    this.#pool = new pg.Pool({ Client, max: 10, allowExitOnIdle: true }).on('error', ignore);
  }

  async begin(signal: AbortSignal): Promise<PostgresSession> {
    const client = await this.#connect();
    let isReusable = true;
    let backend: number | undefined;
    const wait: PostgresSession['wait'] = (work) =>
      untilAborted(work, signal).catch((error: unknown) => {
        isReusable = false;
        throw error;
      });
    const end: PostgresSession['end'] = async (tidy) => {
      try {
        if (isReusable) await tidy?.();
        if (isReusable) await client.query('ROLLBACK');
        else if (signal.aborted && backend !== undefined) await this.#cancel(backend);
      } catch {
        isReusable = false;
      }
      client.release(!isReusable);
    };

    try {
      const literal = (text: string): string => quoteString(text, postgresSyntax);
      const settings = Object.entries(this.#config.session).map(
        ([name, value]) => `set_config(${literal(name)}, ${literal(value)}, true)`,
      );
      await wait(client.query('BEGIN READ ONLY'));
      const opened = await wait(
        client.query<{ pid: number }>(`SELECT pg_backend_pid() AS pid, ${settings.join(', ')}`),
      );
      backend = opened.rows[0]?.pid;
      this.#textArrays ??= await wait(readTextArrays(client));
      return { client, textArrays: this.#textArrays, wait, end };
    } catch (error) {
      await end();
      throw error;
    }
  }

  close(): Promise<void> {
    return this.#pool.end();
  }

  async #connect(): Promise<pg.PoolClient> {
    try {
      return await this.#pool.connect();
    } catch (error) {
      if (!this.#config.tlsIsOptional || !messageOf(error).includes('does not support SSL')) throw error;
      this.#clientConfig = { ...this.#clientConfig, ssl: false };
      return this.#pool.connect();
    }
  }

  /** Cancels the query from a second connection. The server notices a closed socket only when it next sends. */
  async #cancel(backend: number): Promise<void> {
    const client = new pg.Client(this.#clientConfig).on('error', ignore);
    await client.connect();
    await client.query('SELECT pg_cancel_backend($1)', [backend]).finally(() => client.end());
  }
}

async function readTextArrays(client: pg.ClientBase): Promise<Set<number>> {
  const sql = `SELECT typarray FROM pg_catalog.pg_type WHERE typcategory IN ('E', 'S')`;
  return new Set((await client.query<{ typarray: number }>(sql)).rows.map(({ typarray }) => typarray));
}
