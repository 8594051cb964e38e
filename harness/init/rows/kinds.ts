import { amountName, countName, flagName, idName, timeName } from '../usage/names.ts';
import type { Hint, Kind, Slot } from '../usage/table.ts';

export interface Verdict {
  readonly kind: Kind;
  /** What had to be guessed from the column's name: nothing, which kind of number or time it is, or all. */
  readonly guess: 'none' | 'detail' | 'all';
  /** It is stored as text, though it means a number, a time or a boolean. */
  readonly isSpelled: boolean;
}

export function kindOf(slot: Slot): Verdict {
  const group = new Set([slot]);
  for (const each of group) for (const peer of each.peers) group.add(peer);
  const slots = [...group];
  const fixed = slot.kind ?? slots.find((each) => each.kind)?.kind;
  if (fixed) return { kind: fixed, guess: slot.kind && !slot.table.known ? 'all' : 'none', isSpelled: false };

  const has = (hint: Hint) => slots.some(({ hints }) => hints.has(hint));
  const named = (pattern: RegExp) =>
    slots.some(
      ({ name }) => pattern.test(name) || (name === name.toUpperCase() && pattern.test(name.toLowerCase())),
    );
  const isText = slots.some((each) => each.isReadAsText) && !slots.some((each) => each.isComputedWith);
  const verdict = (kind: Kind, guess: Verdict['guess'] = 'none'): Verdict => ({
    kind,
    guess,
    isSpelled: isText && kind !== 'string',
  });
  const timeByName = () => (named(/(^|_)(date|day|on|dt)$|^date_|Date$/) ? 'date' : 'timestamp');

  if (has('timestamp')) return verdict('timestamp');
  if (has('date')) return verdict('date');
  if (has('time')) return verdict(timeByName(), 'detail');
  if (has('float')) return verdict('float');
  if (has('integer')) return verdict('integer');
  if (has('number'))
    return verdict(
      named(idName) || named(flagName) || (named(countName) && !named(/(^|_)(price|rate|usd)(_|$)/))
        ? 'integer'
        : 'float',
      'detail',
    );
  if (has('boolean')) return verdict('boolean');
  if (has('string')) return verdict('string');
  if (named(timeName)) return verdict(timeByName(), 'all');
  if (named(flagName)) return verdict('boolean', 'all');
  if (named(idName) || named(/(^|_)(count|qty|quantity|days|ms)$/)) return verdict('integer', 'all');
  return verdict(named(amountName) ? 'float' : 'string', 'all');
}

export function isTime(kind: Kind): boolean {
  return kind === 'date' || kind === 'timestamp';
}
