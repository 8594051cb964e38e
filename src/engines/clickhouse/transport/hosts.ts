import { Agent as HttpAgent, type ClientRequest } from 'node:http';
import { Agent as HttpsAgent } from 'node:https';
import { ClickHouseLogLevel, createClient, type ClickHouseClient } from '@clickhouse/client';
import type { ClickHouseAddress } from './address.ts';

const administerTimeoutMs = 30_000;
/** A build may send nothing for hours, so only the model's own timeout ends it. */
const longestSilenceMs = 2 ** 31 - 1;
/** A long statement sends a header of some 200 bytes on its progress twice a minute. */
const longestHeaders = 16 * 2 ** 20;

/** The clients for one host. `admin` is outside the database, and waits in no queue. */
export interface HostClients {
  readonly client: ClickHouseClient;
  readonly admin: ClickHouseClient;
}

/** The hosts of one address. One serves every request until it cannot be reached, and then the next does. */
export class ClickHouseHosts {
  readonly #hosts: HostClients[];
  #current = 0;

  constructor(address: ClickHouseAddress, database: string | undefined) {
    this.#hosts = address.urls.map((url) => ({
      admin: clientOf(url, address, undefined, administerTimeoutMs),
      client: clientOf(url, address, database, longestSilenceMs),
    }));
  }

  /** A request goes to another host only if it was never sent, so no statement runs twice. */
  async use<T>(request: (host: HostClients) => Promise<T>): Promise<T> {
    const turn = [...this.#hosts.slice(this.#current), ...this.#hosts.slice(0, this.#current)];
    let failure: unknown;
    for (const host of turn) {
      this.#current = this.#hosts.indexOf(host);
      try {
        return await request(host);
      } catch (error) {
        if (!neverConnected(error)) throw error;
        failure ??= error;
      }
    }
    throw failure;
  }

  async close(): Promise<void> {
    await Promise.all(this.#hosts.flatMap(({ client, admin }) => [client.close(), admin.close()]));
  }
}

function neverConnected(error: unknown): boolean {
  if (error instanceof AggregateError) return error.errors.every(neverConnected);
  return ['connect', 'getaddrinfo'].includes((error as NodeJS.ErrnoException).syscall ?? '');
}

function clientOf(
  url: string,
  { username, password, path, skipVerify }: ClickHouseAddress,
  database: string | undefined,
  timeoutMs: number,
): ClickHouseClient {
  const pool = { keepAlive: true, maxSockets: 64 };
  const agent = url.startsWith('https:')
    ? new HttpsAgent({ ...pool, ...(skipVerify && { rejectUnauthorized: false }) })
    : new HttpAgent(pool);
  return createClient({
    url,
    username,
    password,
    ...(database !== undefined && { database }),
    ...(path !== undefined && { pathname: path }),
    application: 'sluice',
    log: { level: ClickHouseLogLevel.OFF },
    http_agent: readingAllHeaders(agent),
    request_timeout: timeoutMs,
    max_response_headers_size: longestHeaders,
  });
}

/**
 * Node drops all headers after the first thousand. A statement that has reported its progress tells of its
 * failure only in a header after those, so it would pass for a success.
 */
function readingAllHeaders(agent: HttpAgent): HttpAgent {
  const { addRequest } = agent as HttpAgent & {
    addRequest: (request: ClientRequest, options: object) => void;
  };
  return Object.assign(agent, {
    addRequest(request: ClientRequest, options: object) {
      request.maxHeadersCount = 0;
      addRequest.call(agent, request, options);
    },
  });
}
