import { once } from 'node:events';
import { createServer, type Server as HttpServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { resolve } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { getRequestListener } from '@hono/node-server';
import { messageOf, SluiceError } from '../base/errors.ts';
import { openRuntime, type RuntimeOptions } from '../runtime/runtime.ts';
import { systemClock } from '../time/clock.ts';
import { createApp } from './app.ts';
import { needsToken } from './guards.ts';
import { InFlightRequests } from './in-flight.ts';
import { type ServerLimitOptions, serverLimits } from './limits.ts';
import { LiveProject } from './live-project.ts';
import { watchProject } from './watch.ts';
import { ServerLog, type LogLine } from './log.ts';
import { authenticator, tokenKey } from './tokens.ts';

export interface ServerOptions extends RuntimeOptions {
  readonly host: string;
  /** With 0, the system chooses a free port. */
  readonly port: number;
  /** The secret that signs tokens, in place of the project's own key. */
  readonly tokenSecret?: string | undefined;
  /** Beyond loopback, tokens are required whatever this says. */
  readonly requireToken?: boolean | undefined;
  readonly origins?: readonly string[] | undefined;
  readonly watch?: boolean | undefined;
  readonly limits?: ServerLimitOptions | undefined;
  readonly log: (line: LogLine) => void;
}

export interface Server {
  readonly url: string;
  readonly requiresToken: boolean;
  /** Lets the requests under way finish, for a while; then cancels them, and lets go of the project. */
  stop(): Promise<void>;
}

/** Resolves once it listens. The project builds meanwhile, and a request waits for what it reads. */
export async function startServer(folder: string, options: ServerOptions): Promise<Server> {
  const { clock = systemClock, origins = [], watch = true } = options;
  const limits = serverLimits(options.limits);
  const log = new ServerLog(options.log, clock);
  const project = new LiveProject(await openRuntime(folder, options), log);
  const inFlight = new InFlightRequests(limits.inFlight);
  const http = createServer();
  let stopWatching: (() => Promise<void>) | undefined;
  let stopping: Promise<void> | undefined;
  async function stop(): Promise<void> {
    await Promise.all([stopWatching?.(), drain(http, inFlight, limits.graceMs)]);
    await project.close();
  }

  try {
    await project.runtime.claimStore();
    const key = await tokenKey(folder, options.tokenSecret);
    const onError = (error: unknown) =>
      log.note(
        `warning: some files cannot be watched, so changes to them will not be reloaded: ${messageOf(error)}`,
      );
    if (watch) stopWatching = await watchProject(resolve(folder), () => project.reload(), onError);

    const { address, family, port } = await listen(http, options);
    const requireToken = needsToken(address, options.requireToken);
    const authenticate = authenticator(key, clock, requireToken);
    const access = { requireToken, origins };
    const app = createApp({ project, access, authenticate, inFlight, limits, log, clock });
    const listener = getRequestListener(app.fetch, { overrideGlobalObjects: false });
    http.on('request', (request, response) => void listener(request, response));
    http.on('error', (error) => log.error(error));
    project.start();
    return {
      url: `http://${family === 'IPv6' ? `[${address}]` : address}:${port}`,
      requiresToken: requireToken,
      stop: () => (stopping ??= stop()),
    };
  } catch (error) {
    await stop();
    throw error;
  }
}

async function listen(http: HttpServer, { host, port }: ServerOptions): Promise<AddressInfo> {
  try {
    await once(http.listen(port, host), 'listening');
    return http.address() as AddressInfo;
  } catch (error) {
    const isTaken = (error as NodeJS.ErrnoException).code === 'EADDRINUSE';
    const reason = isTaken ? 'the port is in use; choose another with --port' : messageOf(error);
    throw new SluiceError('unavailable', `cannot listen on ${host}:${port}: ${reason}`);
  }
}

async function drain(http: HttpServer, inFlight: InFlightRequests, graceMs: number): Promise<void> {
  // Node closes only the connections that are idle now, and would keep the others alive after their reply.
  const sweeping = setInterval(() => http.closeIdleConnections(), 20);
  const grace = setTimeout(() => {
    inFlight.cancelAll();
    // The cancelled requests need one turn of the event loop to send their errors.
    void setImmediate().then(() => http.closeAllConnections());
  }, graceMs);
  await new Promise((closed) => http.close(closed));
  clearInterval(sweeping);
  clearTimeout(grace);
}
