// GitHub's workflow commands. They are the only lines that are meant as commands, so they do not go through `print`.
import { isAbsolute, relative } from 'node:path';
import type { Place } from '../../src/base/index.ts';
import { withoutControls } from '../text/printable.ts';

export function isOnGithubActions(): boolean {
  return process.env.GITHUB_ACTIONS === 'true';
}

/** The command that puts a message on its line in a pull request. */
export function annotation(
  level: 'error' | 'warning',
  { path, line }: Place,
  title: string,
  message: string,
): string {
  const near = relative(process.env.GITHUB_WORKSPACE ?? process.cwd(), path);
  const file = near.startsWith('..') || isAbsolute(near) ? path : near;
  const property = (text: string) => text.replace(/[%\r\n:,]/g, encodeURIComponent);
  return withoutControls(
    `::${level} file=${property(file)},line=${line},title=${property(title)}::${message.replace(/[%\r\n]/g, encodeURIComponent)}`,
  );
}
