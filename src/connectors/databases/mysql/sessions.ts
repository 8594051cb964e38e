import type { Duplex } from 'node:stream';
import { promisify } from 'node:util';
import mysql2, { type ConnectionOptions, type Pool, type PoolConnection } from 'mysql2';
import type { MysqlConfig } from './config.ts';

/** The modes that change how quotes are read, and those that stand for a set with one of them in it. */
const quotingModes = 'NO_BACKSLASH_ESCAPES ANSI_QUOTES ANSI DB2 MAXDB MSSQL ORACLE POSTGRESQL'.split(' ');

const modeWithoutQuoting = quotingModes.reduce(
  (modes, mode) => `REPLACE(${modes}, ',${mode},', ',')`,
  "CONCAT(',', @@sql_mode, ',')",
);

/**
 * A TIMESTAMP comes without its offset, so only in UTC is its instant known. The long write timeout lets
 * a slow reader hold the server back.
 */
export const sessionSetUp = `SET time_zone = '+00:00', net_write_timeout = 3600, sql_mode = TRIM(BOTH ',' FROM ${modeWithoutQuoting})`;

export class MysqlSessions {
  readonly #tlsIsOptional: boolean;
  #options: ConnectionOptions;
  readonly #pools: { secure?: Pool; plain?: Pool } = {};

  constructor({ options, tlsIsOptional }: MysqlConfig) {
    this.#options = options;
    this.#tlsIsOptional = tlsIsOptional;
  }

  async begin(): Promise<PoolConnection> {
    const connection = await this.#connect();
    try {
      await connection.promise().query(sessionSetUp);
      await connection.promise().query('START TRANSACTION READ ONLY');
      return connection;
    } catch (error) {
      discardConnection(connection);
      throw error;
    }
  }

  /** Returns a connection to the pool once its last row has been read. */
  async end(connection: PoolConnection): Promise<void> {
    try {
      await connection.promise().query('ROLLBACK');
      connection.release();
    } catch {
      discardConnection(connection);
    }
  }

  /** Kills the query from a second connection. The server notices a closed socket only when it next sends. */
  async cancel(connection: PoolConnection): Promise<void> {
    const other = mysql2.createConnection(this.#options).on('error', () => {});
    try {
      await other.promise().query(`KILL QUERY ${connection.threadId}`);
    } finally {
      other.end();
      discardConnection(connection);
    }
  }

  async close(): Promise<void> {
    await Promise.allSettled(Object.values(this.#pools).map((pool) => pool.promise().end()));
  }

  async #connect(): Promise<PoolConnection> {
    const options = this.#options;
    const pool = (this.#pools[options.ssl ? 'secure' : 'plain'] ??= mysql2.createPool({
      ...options,
      connectionLimit: 10,
    }));
    try {
      return await promisify(pool.getConnection.bind(pool))();
    } catch (error) {
      const lacksTls = (error as NodeJS.ErrnoException).code === 'HANDSHAKE_NO_SSL_SUPPORT';
      if (!lacksTls || !this.#tlsIsOptional) throw error;
      this.#options = { ...options, ssl: undefined };
      return this.#connect();
    }
  }
}

/** The library's `destroy` only half closes the socket, through which the rest of the rows would still come. */
export function discardConnection(connection: PoolConnection): void {
  connection.destroy();
  (connection as unknown as { stream: Duplex }).stream.destroy();
}
