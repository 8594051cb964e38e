import { basename, delimiter, dirname } from 'node:path';
import { showPath } from '../text/display.ts';
import type { TestFlags } from './test/flags.ts';

/** The words that start `sluice test` again from the user's shell, with the flags that bear on a result. */
export function testCommandWords({ clickhouse, druid, timeout, strict, target, rill }: TestFlags): string[] {
  return [
    ...launcherWords(),
    'test',
    ...(clickhouse === undefined ? [] : ['--clickhouse', withoutPassword(clickhouse)]),
    ...(druid === undefined ? [] : ['--druid', withoutPassword(druid)]),
    ...(target === undefined ? [] : ['--target', target.join()]),
    ...(rill === undefined ? [] : ['--rill', rill]),
    ...(timeout === undefined ? [] : ['--timeout', timeout]),
    ...(strict ? ['--strict'] : []),
  ];
}

/** The words that start Sluice from the user's shell, given the script that is running. */
export function launcherWords(script = process.argv[1] ?? 'sluice'): string[] {
  if (script.endsWith('.ts')) return ['npx', 'tsx', showPath(script)];
  if (basename(script) !== 'sluice') return ['node', showPath(script)];
  // npm puts .bin on the PATH only while it runs, so a bare `sluice` would not be found later.
  if (process.env.npm_command !== undefined && dirname(script).endsWith('.bin')) return ['npx', 'sluice'];
  return process.env.PATH?.split(delimiter).includes(dirname(script))
    ? ['sluice']
    : ['node', showPath(script)];
}

/** Hides the password in a URL, because reports end up in CI logs. */
function withoutPassword(source: string): string {
  if (!URL.canParse(source)) return source;
  const url = new URL(source);
  if (url.password) url.password = 'PASSWORD';
  if (url.searchParams.has('password')) url.searchParams.set('password', 'PASSWORD');
  return url.href;
}
