import { once } from 'node:events';
import { createServer, type Server as HttpServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { resolve } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { getRequestListener } from '@hono/node-server';
import { messageOf, SluiceError } from '../base/errors.ts';
import type { RuntimeOptions } from '../runtime/runtime.ts';
import { openRuntime } from '../runtime/runtime.ts';
import { systemClock } from '../time/clock.ts';
import { createApp } from './app.ts';
import { needsToken } from './guards.ts';
import { InFlight } from './in-flight.ts';
import { type GivenLimits, withDefaults } from './limits.ts';
import { LiveProject } from './live-project.ts';
import { Log, type LogLine } from './log.ts';
import { authenticator, tokenKey } from './tokens.ts';
import { watchProject } from './watch.ts';

export interface ServerOptions extends RuntimeOptions {
  readonly host: string;
  /** 0 for any that is free. */
  readonly port: number;
  /** In place of the project's own key. */
  readonly tokenSecret?: string | undefined;
  /** Beyond loopback, tokens are required whatever this says. */
  readonly requireToken?: boolean | undefined;
  readonly origins?: readonly string[] | undefined;
  readonly watch?: boolean | undefined;
  readonly limits?: GivenLimits | undefined;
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
  const limits = withDefaults(options.limits);
  const log = new Log(options.log, clock);
  const project = new LiveProject(await openRuntime(folder, options), log);
  const inFlight = new InFlight(limits.inFlight);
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
    const onError = (error: unknown) => log.note(`warning: a change may go unseen: ${messageOf(error)}`);
    if (watch) stopWatching = await watchProject(resolve(folder), () => project.reload(), onError);

    const { address, family, port } = await listen(http, options);
    const requireToken = needsToken(address, options.requireToken);
    const authenticate = authenticator(key, clock, requireToken);
    const exposure = { requireToken, origins };
    const app = createApp({ project, exposure, authenticate, inFlight, limits, log, clock });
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

async function drain(http: HttpServer, inFlight: InFlight, graceMs: number): Promise<void> {
  // Node closes only the connections that are idle now, and would keep the others alive after their reply.
  const sweeping = setInterval(() => http.closeIdleConnections(), 20);
  const grace = setTimeout(() => {
    inFlight.cancelAll();
    // A turn later, the refusals are on their way.
    void setImmediate().then(() => http.closeAllConnections());
  }, graceMs);
  await new Promise((closed) => http.close(closed));
  clearInterval(sweeping);
  clearTimeout(grace);
}
