import { unitLetter } from './parse-point.ts';
import { termsOf } from './point.ts';
import type { TimePoint, TimeExpression } from './tree.ts';

const misreadZone = new RegExp(`^(?:P|${unitLetter})`);

/** How Rill would treat this expression, if not as Sluice does. */
export function differenceFromRill(expression: TimeExpression): string | undefined {
  const { range, zone, offset } = expression;
  const spans = [...termsOf(expression), offset].flatMap((each) => (each?.kind === 'step' ? each.span : []));
  if (spans.some(({ count }) => count >= 1000)) return 'Rill refuses a count of four or more digits';
  if (zone && misreadZone.test(zone.name)) return `Rill refuses "tz ${zone.name}"`;

  if (offset?.kind !== 'previous_period') return undefined;
  if (range.kind === 'iso_span') return 'under Rill, the period before an ISO duration is one unit short';
  if (range.kind === 'points' && !movesBack(range.from))
    return 'under Rill, the period before this range is empty';
  return undefined;
}

function movesBack(point: TimePoint): boolean {
  const jumps = point.some(
    (term) => term.kind === 'date' || (term.kind === 'anchor' && term.anchor !== 'ref'),
  );
  return !jumps && point.some((term) => term.kind === 'step' && term.sign < 0);
}
