import { basename, delimiter, dirname } from 'node:path';
import { showPath } from '../text/display.ts';
import type { TestFlags } from './test/flags.ts';

/** The words that start `sluice test` again from the user's shell, with the flags that bear on a result. */
export function ownCommand({ clickhouse, timeout }: TestFlags): string[] {
  return [
    ...launcher(process.argv[1] ?? 'sluice'),
    'test',
    ...(clickhouse === undefined ? [] : ['--clickhouse', withoutPassword(clickhouse)]),
    ...(timeout === undefined ? [] : ['--timeout', timeout]),
  ];
}

export function launcher(script: string): string[] {
  if (script.endsWith('.ts')) return ['npx', 'tsx', showPath(script)];
  if (basename(script) !== 'sluice') return ['node', showPath(script)];
  // npm adds to PATH only while it runs.
  if (process.env.npm_command !== undefined && dirname(script).endsWith('.bin')) return ['npx', 'sluice'];
  return process.env.PATH?.split(delimiter).includes(dirname(script))
    ? ['sluice']
    : ['node', showPath(script)];
}

/** Reports end up in CI logs. */
function withoutPassword(source: string): string {
  if (!URL.canParse(source)) return source;
  const url = new URL(source);
  if (url.password) url.password = 'PASSWORD';
  if (url.searchParams.has('password')) url.searchParams.set('password', 'PASSWORD');
  return url.href;
}
