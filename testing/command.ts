import { execFileSync, spawn } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll, beforeAll, onTestFinished } from 'vitest';

export const repository = fileURLToPath(new URL('..', import.meta.url));

/** The environment of this process, without the variables that change how Sluice or Vitest behave. */
const environment = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) => !/^(SLUICE_|VITEST|GITHUB_|CI$|npm_|FORCE_COLOR|NO_COLOR)/.test(name),
  ),
);

/** Starts a program in a process group of its own, as a shell does, so that Ctrl-C can be played to it. */
export function start(program: string, args: string[], cwd: string, env = {}) {
  const child = spawn(program, args, { cwd, env: { ...environment, ...env }, detached: true, stdio: 'pipe' });
  const seen = { stdout: '', stderr: '', output: '' };
  for (const stream of ['stdout', 'stderr'] as const) {
    child[stream].setEncoding('utf8').on('data', (text) => {
      seen[stream] += text;
      seen.output += text;
    });
  }
  const ended = new Promise<typeof seen & { code: number | null }>((resolve) => {
    child.on('close', (code) => resolve({ ...seen, code }));
  });
  const interrupt = () => process.kill(-child.pid!, 'SIGINT');
  onTestFinished(async () => {
    if (child.exitCode === null && child.signalCode === null) interrupt();
    await ended;
  });
  return { child, seen, ended, interrupt };
}

/** Builds the package afresh for one test file, so that its tests run what ships and never a stale dist/. */
export function useCommand() {
  let build = '';
  beforeAll(() => {
    mkdirSync(join(repository, 'tmp'), { recursive: true });
    build = mkdtempSync(join(repository, 'tmp', 'build-'));
    execFileSync(process.execPath, ['scripts/build.mjs', build], { cwd: repository });
  });
  afterAll(() => rmSync(build, { recursive: true, force: true }));

  const built = (path: string) => join(build, path);
  const startSluice = (args: string[], cwd: string, env = {}) =>
    start(process.execPath, [built('harness/cli/main.js'), ...args], cwd, env);
  return {
    built,
    startSluice,
    sluice: (args: string[], cwd: string, env = {}) => startSluice(args, cwd, env).ended,
  };
}
