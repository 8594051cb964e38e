import { amountName, countName, flagName, idName, timeName } from './source-table.ts';
import type { KindHint, FieldKind, SourceField } from './source-table.ts';

export interface InferredKind {
  readonly kind: FieldKind;
  /** What had to be guessed from the column's name: nothing, which kind of number or time it is, or all. */
  readonly guess: 'none' | 'detail' | 'all';
  /** It is stored as text, though it means a number, a time or a boolean. */
  readonly isStoredAsText: boolean;
}

export function inferKind(field: SourceField): InferredKind {
  const group = new Set([field]);
  for (const each of group) for (const peer of each.peers) group.add(peer);
  const fields = [...group];
  const fixed = field.kind ?? fields.find((each) => each.kind)?.kind;
  if (fixed)
    return {
      kind: fixed,
      guess: field.kind && !field.isKnown && !field.storedType ? 'all' : 'none',
      isStoredAsText: false,
    };

  const has = (hint: KindHint) => fields.some(({ hints }) => hints.has(hint));
  const named = (pattern: RegExp) =>
    fields.some(
      ({ name }) => pattern.test(name) || (name === name.toUpperCase() && pattern.test(name.toLowerCase())),
    );
  const isKnownText = field.storedType?.kind === 'string';
  const isText =
    isKnownText || (fields.some((each) => each.isReadAsText) && !fields.some((each) => each.isComputedWith));
  function inferred(kind: FieldKind, guess: InferredKind['guess'] = 'none'): InferredKind {
    return { kind, guess: isKnownText ? 'none' : guess, isStoredAsText: isText && kind !== 'string' };
  }
  const timeByName = () => (named(/(^|_)(date|day|on|dt)$|^date_|Date$/) ? 'date' : 'timestamp');

  if (has('timestamp')) return inferred('timestamp');
  if (has('date')) return inferred('date');
  if (has('time')) return inferred(timeByName(), 'detail');
  if (has('float')) return inferred('float');
  if (has('integer')) return inferred('integer');
  const isCount = named(countName) && !named(/(^|_)(price|rate|usd)(_|$)/);
  const isWhole = named(idName) || named(flagName) || isCount;
  if (has('number')) return inferred(isWhole ? 'integer' : 'float', 'detail');
  if (has('boolean')) return inferred('boolean');
  if (has('string') || isKnownText) return inferred('string');
  const isMeasured = fields.some(({ isMeasureValue }) => isMeasureValue);
  // A `lead_time` that a measure gives is a duration.
  if (named(timeName) && !(isMeasured && named(/time$/i))) return inferred(timeByName(), 'all');
  if (named(flagName)) return inferred('boolean', 'all');
  if (named(idName) || named(/(^|_)(count|qty|quantity|days|ms)$/)) return inferred('integer', 'all');
  return inferred(named(amountName) || isMeasured ? 'float' : 'string', 'all');
}

export function isTime(kind: FieldKind): boolean {
  return kind === 'date' || kind === 'timestamp';
}
