import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { createServer, type AddressInfo } from 'node:net';
import { reapOnExit } from './reaper.ts';

const logCharactersKept = 20_000;

/** A program that serves until it is stopped. It never outlives this process, and nor does what it starts. */
export class ServerProcess {
  /** Resolves once it has ended, with the end of a sentence on how: `exited with code 1`. */
  readonly ended: Promise<string>;
  readonly #child: ChildProcess;
  #ending: string | undefined;
  #log = '';

  /** The program sees no variable but those of `env`. */
  constructor(program: string, args: readonly string[], options: { cwd: string; env: NodeJS.ProcessEnv }) {
    const child = spawn(program, args, { ...options, detached: true, stdio: ['ignore', 'pipe', 'pipe'] });
    const forget = child.pid === undefined ? undefined : reapOnExit({ group: child.pid });
    for (const stream of [child.stdout, child.stderr]) {
      stream.setEncoding('utf8').on('data', (text: string) => {
        this.#log = (this.#log + text).slice(-logCharactersKept);
      });
    }
    // A process that it started could hold the pipes open, and then `close` would never come.
    child.once('exit', () => this.#killGroup());
    this.#child = child;
    this.ended = new Promise<string>((resolve) => {
      child.once('error', ({ code }: NodeJS.ErrnoException) => resolve(`could not be started (${code})`));
      child.once('close', (code, signal) =>
        resolve(signal ? `was ended by ${signal}` : `exited with code ${code}`),
      );
    }).then((ending) => {
      forget?.();
      return (this.#ending = ending);
    });
  }

  /** How it ended, or undefined while it runs. */
  get ending(): string | undefined {
    return this.#ending;
  }

  get exitCode(): number | null {
    return this.#child.exitCode;
  }

  /** Whether the program could not be started at all. */
  get isMissing(): boolean {
    return this.#child.pid === undefined;
  }

  /** The last lines of its output. */
  logTail(lines: number): string[] {
    return this.#log.split('\n').filter(Boolean).slice(-lines);
  }

  /** Ends it at once, since nothing that it holds is worth a slow shutdown. */
  async stop(): Promise<void> {
    if (this.#ending === undefined) this.#killGroup();
    await this.ended;
  }

  #killGroup(): void {
    try {
      if (this.#child.pid !== undefined) process.kill(-this.#child.pid, 'SIGKILL');
    } catch {
      // The group has already ended, or the system has no process groups.
      this.#child.kill('SIGKILL');
    }
  }
}

/** A different port for each name, which is free on loopback now. Another process can still take one first. */
export async function freePorts<Name extends string>(names: readonly Name[]): Promise<Record<Name, number>> {
  const servers = names.map(() => createServer());
  await Promise.all(servers.map((server) => once(server.listen(0, '127.0.0.1'), 'listening')));
  const ports = servers.map((server, index) => [names[index], (server.address() as AddressInfo).port]);
  await Promise.all(servers.map((server) => once(server.close(), 'close')));
  return Object.fromEntries(ports) as Record<Name, number>;
}
