import { displayWidth } from '../../../src/base/index.ts';
import type { DiffCell } from '../verdict.ts';
import { quote, visible } from '../../text/wording.ts';

/** How much of what two long cells share is shown before their first difference. */
const leadIn = 12;

/** Text that could pass for NULL, another type or a gap between columns, or that hides something. */
const mistakable = /^$|^[ "[{]| $| {2}|[\\…]|^(?:null|true|false|[+-]?[\d.]+(?:e[+-]?\d+)?)$/i;

export function cellText(cell: DiffCell | undefined): string {
  if (!cell || !('text' in cell)) return cell?.kind === 'null' ? 'NULL' : '';
  const shown = visible(cell.text);
  return cell.kind === 'text' && (shown !== cell.text || mistakable.test(shown)) ? quote(cell.text) : shown;
}

/** Formats two cells that differ, cut so that their first difference stays in view. */
export function contrast(
  expected: DiffCell | undefined,
  actual: DiffCell | undefined,
  width: number,
): [string, string] {
  let [a, b] = [cellText(expected), cellText(actual)];
  // An accent can be one character or two, which look the same.
  if (a !== b && a.normalize() === b.normalize()) [a, b] = [escapeMarks(a), escapeMarks(b)];
  if (a === b && expected?.kind === 'text') a = quote(a);
  else if (a === b && actual?.kind === 'text') b = quote(b);
  const [left, right] = [Array.from(a), Array.from(b)];
  let shared = 0;
  while (shared < left.length && left[shared] === right[shared]) shared++;
  const fits =
    Math.max(left.length, right.length) <= width / 2 || [a, b].every((text) => clip(text, width) === text);
  const start = fits || shared <= leadIn + 1 ? 0 : shared - leadIn;
  const tail = (characters: string[]) =>
    clip((start > 0 ? '…' : '') + characters.slice(start).join(''), width);
  return [tail(left), tail(right)];
}

/** Cuts text to a width in terminal columns, and ends it with `…` if anything was cut. */
export function clip(text: string, width: number): string {
  if (text.length <= width * 8 && displayWidth(text) <= width) return text;
  let kept = '';
  for (const { segment } of new Intl.Segmenter('en').segment(text.slice(0, width * 8))) {
    if (displayWidth(kept + segment) >= width) break;
    kept += segment;
  }
  return `${kept}…`;
}

function escapeMarks(text: string): string {
  return text.replace(/[^ -~]/gu, (character) => `\\u{${character.codePointAt(0)?.toString(16)}}`);
}
