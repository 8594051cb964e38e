import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { lockFile } from '../../src/engines/duckdb/file-lock.ts';
import { findProgram, isRoot, run } from './command.ts';

const cache = join(process.env.XDG_CACHE_HOME ?? join(homedir(), '.cache'), 'sluice', 'test-servers');

/** Runs `install` while no other process does so under this name. */
export async function exclusively(name: string, install: () => void): Promise<void> {
  mkdirSync(cache, { recursive: true });
  for (;;) {
    const lock = await lockFile(join(cache, `${name}.lock`));
    if ('release' in lock) {
      try {
        return install();
      } finally {
        lock.release();
      }
    }
    await sleep(250);
  }
}

/** Debian asks policy-rc.d whether a package may start its service, and nothing may outlive the tests. */
const aptInstall = `
set -e
policy=/usr/sbin/policy-rc.d
if [ ! -e $policy ]; then
  trap 'rm -f $policy' EXIT
  trap 'exit 1' HUP INT TERM
  printf '#!/bin/sh\\nexit 101\\n' > $policy
  chmod 755 $policy
fi
export DEBIAN_FRONTEND=noninteractive
apt-get -o Acquire::Retries=3 update
apt-get -o Acquire::Retries=3 -o DPkg::Lock::Timeout=300 install --yes --no-install-recommends "$@"`;

export function installDebianPackages(...packages: readonly string[]): void {
  if (!findProgram('apt-get') || !(isRoot || findProgram('sudo'))) {
    throw new Error(`install it first; on Debian, as root: apt-get install ${packages.join(' ')}`);
  }
  console.error(`Installing ${packages.join(', ')}${isRoot ? '' : ' with sudo'}…`);
  // `apt-get update` fails beside another one, where `install` would wait.
  const args = ['/var/lib/apt', 'sh', '-c', aptInstall, 'sh', ...packages];
  if (isRoot) run('flock', args);
  else run('sudo', ['flock', ...args]);
}

export interface Installation {
  /** Does nothing the second time. */
  readonly install: () => void;
  /** The path of one of its programs. */
  readonly program: (name: string) => string;
}

/** A virtual environment of its own, as the emulators disagree on their dependencies. */
export function pythonPackages(...pinned: readonly string[]): Installation {
  return cached(pinned, 'bin', (folder) => {
    try {
      run('python3', ['-c', 'import ensurepip']);
    } catch {
      installDebianPackages('python3-venv');
    }
    run('python3', ['-m', 'venv', folder]);
    run(join(folder, 'bin', 'pip'), ['install', '--quiet', '--no-compile', ...pinned]);
  });
}

/** Outside the project's node_modules, so that `npm test` does not pay for it. */
export function npmPackages(...pinned: readonly string[]): Installation {
  return cached(pinned, join('node_modules', '.bin'), (folder) => {
    run('npm', ['install', '--prefix', folder, '--no-audit', '--no-fund', '--ignore-scripts', ...pinned]);
  });
}

function cached(pinned: readonly string[], programs: string, fill: (folder: string) => void): Installation {
  const digest = createHash('sha256').update(pinned.join(' ')).digest('hex').slice(0, 8);
  const folder = join(cache, `${/[\w-]+/.exec(pinned.join(' '))?.[0]}-${digest}`);
  const done = join(folder, 'installed');
  return {
    program: (name) => join(folder, programs, name),
    install() {
      if (existsSync(done)) return;
      console.error(`Installing ${pinned.join(', ')} in ${folder}…`);
      rmSync(folder, { recursive: true, force: true });
      mkdirSync(folder, { recursive: true });
      fill(folder);
      writeFileSync(done, '');
    },
  };
}
