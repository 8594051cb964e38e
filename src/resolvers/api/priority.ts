import { reportOf } from '../../base/differences/register.ts';
import type { Observer } from '../../base/events.ts';

/** For each resolver that reads the argument `priority`, whether Rill lets it come as text. */
const takesText = new Map([
  ['sql', true],
  ['metrics', true],
  ['metrics_sql', false],
  ['built-in', false],
]);

/** Reports a `priority` that Rill cannot read as an integer for this resolver. */
export function reportPriority(
  resolver: string,
  { priority }: Readonly<Record<string, unknown>>,
  observer: Observer | undefined,
): void {
  const isLoose = takesText.get(resolver);
  if (
    isLoose === undefined ||
    priority == null ||
    typeof priority === 'number' ||
    typeof priority === 'bigint'
  )
    return;
  const spellsOne =
    typeof priority === 'boolean' || (typeof priority === 'string' && /^([+-]?\d+)?$/.test(priority));
  if (!isLoose || !spellsOne) observer?.(reportOf('priority-argument', undefined));
}
