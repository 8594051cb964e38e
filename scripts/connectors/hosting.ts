import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, mkdtempSync, openSync, readFileSync, rmSync } from 'node:fs';
import { connect, createServer, type AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from '../../src/base/errors.ts';
import { exclusively } from './install.ts';
import type { LaunchOptions, Server } from './server.ts';

const startLimitMs = 180_000;
const stopLimitMs = 10_000;

/** Starts servers, and stops them all again. */
export class Hosting {
  private readonly stops: (() => Promise<void>)[] = [];
  private readonly folders: string[] = [];
  private readonly ports = new Set<number>();
  private stopping: Promise<unknown> | undefined;

  /** Installs and starts the servers. Gives the URL of each. */
  async host<Name extends string>(servers: Readonly<Record<Name, Server>>): Promise<Record<Name, string>> {
    const entries = Object.entries<Server>(servers);
    for (const [name, server] of entries) {
      await exclusively(name, () => server.install()).catch((error: unknown) => {
        throw new Error(`cannot install ${name}: ${messageOf(error)}`, { cause: error });
      });
    }
    const starting = entries.map(async ([name, server]) => [name, await this.start(name, server)] as const);
    return Object.fromEntries(await Promise.all(starting)) as Record<Name, string>;
  }

  /** Makes Ctrl-C and the like stop the servers before they end this process. */
  stopOnSignal(first?: (signal: NodeJS.Signals) => void): void {
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) {
      process.on(signal, () => {
        first?.(signal);
        void this.stop().finally(() => process.exit(1));
      });
    }
  }

  async stop(): Promise<void> {
    await (this.stopping ??= Promise.all(this.stops.map((stop) => stop())));
    for (const folder of this.folders) rmSync(folder, { recursive: true, force: true });
  }

  private async start(name: string, server: Server, attemptsLeft = 3): Promise<string> {
    const folder = mkdtempSync(join(tmpdir(), `sluice-${name}-`));
    this.folders.push(folder);
    const port = await this.freePort();
    try {
      return await server.start({
        port,
        folder,
        atEnd: (stop) => void this.stops.push(stop),
        launch: (command, args, options) =>
          this.launch(command, args, folder, { ready: () => knock(port), ...options }),
      });
    } catch (error) {
      // Another process may take the port between its choice and the server's start.
      if (attemptsLeft > 1 && /address already in use/i.test(messageOf(error))) {
        return this.start(name, server, attemptsLeft - 1);
      }
      throw new Error(`${name} did not start: ${messageOf(error)}`, { cause: error });
    }
  }

  private async launch(command: string, args: readonly string[], folder: string, options: LaunchOptions) {
    if (this.stopping) throw new Error('the run was stopped');
    const { env, uid, gid, stopSignal = 'SIGTERM', ready } = options;
    const logPath = join(folder, 'server.log');
    const log = openSync(logPath, 'a');
    const child = spawn(command, args, {
      cwd: folder,
      env: { ...process.env, ...env },
      stdio: ['ignore', log, log],
      uid,
      gid,
    });
    closeSync(log);
    let ending: string | undefined;
    const ended = once(child, 'exit').then(
      ([code, signal]) => (ending = `it ended with ${String(code ?? signal)}`),
      (error: unknown) => (ending = messageOf(error)),
    );
    this.stops.push(async () => {
      child.kill(stopSignal);
      const timer = setTimeout(() => child.kill('SIGKILL'), stopLimitMs);
      await ended;
      clearTimeout(timer);
    });

    for (const deadline = Date.now() + startLimitMs; ; await sleep(100)) {
      try {
        await ready?.();
        return;
      } catch (error) {
        if (ending === undefined && Date.now() < deadline) continue;
        throw new Error(`${ending ?? messageOf(error)}\n${readFileSync(logPath, 'utf8').slice(-4000)}`);
      }
    }
  }

  private async freePort(): Promise<number> {
    const listener = createServer().listen(0, '127.0.0.1');
    await once(listener, 'listening');
    const { port } = listener.address() as AddressInfo;
    await once(listener.close(), 'close');
    if (this.ports.has(port)) return this.freePort();
    this.ports.add(port);
    return port;
  }
}

async function knock(port: number): Promise<void> {
  const socket = connect(port, '127.0.0.1');
  await once(socket, 'connect');
  socket.destroy();
}
