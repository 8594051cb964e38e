import type { DialectRules } from '../dialect.ts';
import type { Comparator } from '../parse/tree.ts';
import { refuse, refuseWhen } from '../refusal.ts';
import { numberConstant } from './constants.ts';
import {
  adapt,
  mismatch,
  roundToShown,
  textAsNumber,
  toInstant,
  asSourceText,
  unify,
  widen,
} from './convert.ts';
import { isInstant, isNumber, once, quote, typed, type Typed } from './typed.ts';

/** The SQL by which a value sorts, groups and equals another. */
export function keyOf(value: Typed, dialect: DialectRules): string {
  if (value.kind === 'opaque') mismatch('comparing, sorting or grouping', value);
  return value.kind === 'text' && dialect.collate ? dialect.collate(value.sql) : roundToShown(value).sql;
}

/** Two values in the type in which the source compares them. */
export function comparable(left: Typed, right: Typed, dialect: DialectRules): [Typed, Typed] {
  const where = 'a comparison';
  const meet = (value: Typed, other: Typed): Typed => {
    if (value.kind === 'real') return widen(value, { kind: 'float' });
    if (value.kind === 'text' && other.kind === 'real') return value;
    if (dialect.dynamicallyTyped) return withAffinity(value, other, dialect);
    const adapted = adapt(value, other, dialect, where);
    if (adapted.kind !== 'text' || !dialect.weaklyTyped) return adapted;
    if (isInstant(other)) return toInstant(value, where);
    return isNumber(other) ? textAsNumber(value, other, dialect, where) : value;
  };
  const pair = [meet(left, right), meet(right, left)];
  const neverText = (value: Typed) =>
    isNumber(value) || value.kind === 'boolean' || (isInstant(value) && !dialect.dynamicallyTyped);
  if (pair.some(({ kind }) => kind === 'text') && pair.some(neverText)) mismatch(where, ...pair);
  const [first = left, second = right] = unify(pair, dialect, where).values;
  return [first, second];
}

/** SQLite converts a constant to the type of the table's column that it is compared with. */
function withAffinity(value: Typed, other: Typed, dialect: DialectRules): Typed {
  if (value.constant === undefined) return value;
  if (other.stored && value.kind === 'integer' && other.kind === 'text')
    return asSourceText(value, dialect, 'a comparison');
  const numeric = value.kind === 'text' && /^-?\d{1,15}(\.\d+)?$/.test(value.constant);
  if (other.stored && numeric && isNumber(other)) return numberConstant(value.constant, 'float');
  // A column declared DATE is numeric, so '2024' becomes a number, which sorts below all text.
  return numeric && isInstant(other) ? refuse(`a date column compared with '${value.constant}'`) : value;
}

export function compare(operator: Comparator, left: Typed, right: Typed, dialect: DialectRules): Typed {
  const [a, b] = comparable(left, right, dialect);
  if (left.shown === undefined && right.shown === undefined) {
    return typed('boolean', `(${keyOf(a, dialect)} ${operator} ${keyOf(b, dialect)})`);
  }
  // MySQL compares all the digits of a quotient, and MariaDB those that it shows.
  const [roundedA, roundedB] = comparable(roundToShown(left), roundToShown(right), dialect);
  const sql = once(
    [`(${a.sql} ${operator} ${b.sql})`, `(${roundedA.sql} ${operator} ${roundedB.sql})`],
    (held, shown) =>
      refuseWhen(`${held} <> ${shown}`, 'a comparison that turns on the hidden digits of a quotient', held),
  );
  return typed('boolean', sql);
}

export function isAmong(value: Typed, list: readonly Typed[], dialect: DialectRules): Typed {
  const pairs = list.map((each) =>
    comparable(value, { ...each, stored: false }, dialect).map((side) => keyOf(side, dialect)),
  );
  const [key] = pairs[0] ?? [];
  if (pairs.every(([left]) => left === key) && [value, ...list].every(({ shown }) => shown === undefined)) {
    return typed('boolean', `(${key} IN (${pairs.map(([, right]) => right).join(', ')}))`);
  }
  if (list.length > 500) refuse('a long IN list of mixed types');
  return typed(
    'boolean',
    `(${list.map((each) => compare('=', value, { ...each, stored: false }, dialect).sql).join(' OR ')})`,
  );
}

export function matchLike(
  operator: 'like' | 'ilike',
  operands: readonly [Typed, Typed],
  escape: Typed | undefined,
  dialect: DialectRules,
): Typed {
  const fold = operator === 'ilike' ? (sql: string) => `lower(${sql})` : (dialect.like.fold ?? String);
  const [text, pattern] = operands.map((value) => {
    if (value.kind !== 'text' && value.kind !== 'null' && !dialect.weaklyTyped) mismatch('LIKE', value);
    return fold(asSourceText(value, dialect, 'LIKE').sql);
  });
  const character = escape ? escape.constant : dialect.like.escape;
  // Folding would change a letter, and a wildcard as the escape is read in more than one way.
  if (character === undefined || (escape && !/^[!-$&-/:-@[-^`{-~]$/.test(character)))
    refuse('this ESCAPE character');
  const constant = operands[1].constant;
  if (character === '' || (constant !== undefined && !constant.includes(character)))
    return typed('boolean', `(${text} LIKE ${pattern})`);
  if (constant?.replaceAll(character + character, '').endsWith(character))
    refuse('a LIKE pattern that ends in its escape character');
  return typed('boolean', `(${text} LIKE ${pattern} ESCAPE ${quote(character)})`);
}
